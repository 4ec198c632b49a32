Option Explicit
Option Private Module

' Carries a call to Python and back, and turns Python's "#NUM! reason" into a real error value.

Private Failed As Boolean
Private Told As Boolean
Private Described As Boolean

Public Function XlcCall(ByVal FunctionName As String, ByVal Given As Variant) As Variant
    Dim Plain As Variant, Answer As Variant, Server As Object, i As Long
    XlcCall = CVErr(xlErrNA)
    If Failed Then Exit Function

    Plain = Array()
    If UBound(Given) >= 0 Then ReDim Plain(0 To UBound(Given))
    On Error GoTo BadArgument
    For i = 0 To UBound(Given)
        Plain(i) = XlcPlain(Given(i))
    Next i

    On Error GoTo NoPython
    Set Server = XLPy()
    Answer = Server.CallUDF("xlconvect.udfs", FunctionName, Plain)
    On Error GoTo 0
    XlcCall = XlcShown(Answer)
    Exit Function

BadArgument:
    XlcCall = CVErr(xlErrValue)
    Exit Function

NoPython:
    ' A start that failed is not tried again for every cell. A call that failed is.
    Failed = Server Is Nothing
    If Told Then Exit Function
    Told = True
    MsgBox "xlconvect cannot reach its Python, so its cells show #N/A." & vbLf & vbLf & _
        "Run  xlconvect doctor  in a command prompt and follow its advice. Then restart Excel." & _
        vbLf & vbLf & Left$(Err.Description, 500), vbExclamation, "xlconvect"
End Function

Public Function XlcJoined(ByVal First As Variant, ByVal Rest As Variant) As Variant
    Dim Items() As Variant, i As Long
    ReDim Items(0 To UBound(Rest) + 1)
    Items(0) = XlcPlain(First)
    For i = 0 To UBound(Rest)
        Items(i + 1) = XlcPlain(Rest(i))
    Next i
    XlcJoined = Items
End Function

Private Function XlcPlain(Optional ByVal Item As Variant) As Variant
    If IsObject(Item) Then
        If Item.Areas.Count > 1 Or Item.CountLarge > XlcMaxArray Then Err.Raise 5
        XlcPlain = Item.Value2
    Else
        XlcPlain = Item ' an omitted argument stays Missing, which xlwings knows
    End If
End Function

Private Function XlcShown(ByVal Answer As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(Answer) Then
        Answer = XlcValue(Answer)
    ElseIf XlcIsGrid(Answer) Then
        For r = LBound(Answer, 1) To UBound(Answer, 1)
            For c = LBound(Answer, 2) To UBound(Answer, 2)
                Answer(r, c) = XlcValue(Answer(r, c))
            Next c
        Next r
    Else
        For c = LBound(Answer) To UBound(Answer)
            Answer(c) = XlcValue(Answer(c))
        Next c
    End If
    XlcShown = Answer
End Function

Private Function XlcIsGrid(ByRef Items As Variant) As Boolean
    On Error Resume Next
    XlcIsGrid = UBound(Items, 2) >= LBound(Items, 2)
End Function

Private Function XlcValue(ByVal Item As Variant) As Variant
    Dim Code As Long
    If VarType(Item) = vbString Then Code = XlcErrorNumber(Split(Item & " ", " ")(0))
    If Code = 0 Then XlcValue = Item Else XlcValue = CVErr(Code)
End Function

Public Sub XlcRetry()
    Failed = False
    Told = False
End Sub

' MacroOptions fails while no workbook is visible, so this is tried again until it works.
Public Sub XlcDescribeOnce()
    If Described Then Exit Sub
    On Error GoTo Later
    XlcDescribe
    Described = True
Later:
    ThisWorkbook.Saved = True
End Sub

' Points formulas at this copy of the add-in, and enters again those of ours that show #NAME?.
Public Sub XlcMend(ByVal Book As Workbook)
    Dim Links As Variant, Link As Variant, Sheet As Worksheet
    If Book.IsAddin Then Exit Sub
    On Error Resume Next ' a protected sheet must not stop the others
    Links = Book.LinkSources(xlExcelLinks)
    If IsArray(Links) Then
        For Each Link In Links
            If XlcIsOtherCopy(CStr(Link)) Then Book.ChangeLink Link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        Next Link
    End If
    For Each Sheet In Book.Worksheets
        XlcMendSheet Sheet
    Next Sheet
End Sub

Public Function XlcIsOtherCopy(ByVal Link As String) As Boolean
    Link = LCase$(Replace(Link, "/", "\"))
    XlcIsOtherCopy = Right$("\" & Link, 15) = "\xlconvect.xlam" And Link <> LCase$(ThisWorkbook.FullName)
End Function

Public Sub XlcMendSheet(ByVal Sheet As Worksheet)
    Dim Broken As Range, Cell As Object
    On Error Resume Next
    Set Broken = Sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
    If Broken Is Nothing Then Exit Sub
    For Each Cell In Broken.Cells
        If XlcCallsUs(Cell.Formula) Then XlcEnterAgain Cell
    Next Cell
End Sub

Private Sub XlcEnterAgain(ByVal Cell As Object)
    If Not IsError(Cell.Value2) Then Exit Sub
    If CStr(Cell.Value2) <> CStr(CVErr(xlErrName)) Then Exit Sub
    If Cell.HasArray Then
        Cell.CurrentArray.FormulaArray = XlcBare(Cell.FormulaArray)
        Exit Sub
    End If
    On Error GoTo BeforeDynamicArrays
    Cell.Formula2 = XlcBare(Cell.Formula2)
    Exit Sub
BeforeDynamicArrays:
    Cell.Formula = XlcBare(Cell.Formula)
End Sub

Public Function XlcBare(ByVal Formula As String) As String
    XlcBare = Replace(Replace(Formula, "_xludf.", ""), "ORG.XLCONVECT.FUNCTIONS.", "")
End Function

Private Function XlcCallsUs(ByVal Formula As String) As Boolean
    Dim Known As Variant
    For Each Known In Split(XlcNames(), " ")
        If InStr(1, Formula, Known & "(", vbTextCompare) > 0 Then XlcCallsUs = True
    Next Known
End Function
