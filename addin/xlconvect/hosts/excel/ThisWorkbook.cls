Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Dim Book As Workbook
    Set Host = Application
    XlcDescribeOnce
    For Each Book In Application.Workbooks
        XlcMend Book
    Next Book
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    XlcMend Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    XlcDescribeOnce
End Sub
