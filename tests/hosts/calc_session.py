"""Use Calc as a person or a macro would, from the Python that has UNO: calc_session.py SOFFICE OPTION… <STEPS

STEPS is a JSON list of [method of Session, argument…]. This prints a JSON list of what each step saw.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue

ERRORS = {503: "#NUM!", 519: "#VALUE!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8"}


def wait_for(attempt):
    for _ in range(900):
        try:
            if found := attempt():
                return found
        except uno.getClass("com.sun.star.uno.Exception"):
            pass
        time.sleep(0.1)
    return None


def properties(**given):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in given.items())


def workers(session):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if b"libreoffice.worker" in (process / "cmdline").read_bytes() and os.getsid(int(process.name)) == session:
                found.append(int(process.name))
        except OSError:
            pass
    return found


def shown(cell):
    if code := cell.getError():
        return ERRORS.get(code, f"Err:{code}")
    return cell.DataArray[0][0]


class Session:
    def __init__(self, context, pid):
        self.manager, self.pid, self.document = context.ServiceManager, pid, None
        self.desktop = self.manager.createInstanceWithContext("com.sun.star.frame.Desktop", context)

    def _cells(self, where):
        """By a defined name, or by an address such as Lines.B7. One with no sheet is on the first."""
        names = self.document.NamedRanges
        sheet, _, address = where.rpartition(".")
        return names[where].ReferredCells[0, 0] if where in names else self.document.Sheets[sheet or 0][address]

    def _settle(self):
        """Let Calc do what it has put off, as it would before a person could look."""
        self.manager.createInstance("com.sun.star.awt.Toolkit").processEventsToIdle()

    def open(self, path=None, read_only=False):
        if self.document:
            self.document.close(True)
        address = Path(path).as_uri() if path else "private:factory/scalc"
        self.document = self.desktop.loadComponentFromURL(
            address, "_blank", 0, properties(ReadOnly=True) if read_only else ()
        )

    def save(self, path):
        self.document.storeAsURL(Path(path).as_uri(), properties(FilterName=FILTERS[Path(path).suffix]))

    def enter(self, contents):
        """As a macro does. Formulas have commas, as in Excel."""
        for where, content in contents.items():
            if ":" in where:
                self._cells(where).setArrayFormula("=org.xlconvect.Functions." + content[1:])
            elif isinstance(content, str):
                self._cells(where).FormulaLocal = content
            else:
                self._cells(where).Value = content

    def type(self, contents):
        """Through the same command as the keyboard."""
        dispatcher = self.manager.createInstance("com.sun.star.frame.DispatchHelper")
        frame = self.document.CurrentController.Frame
        for where, text in contents.items():
            self.document.CurrentController.select(self._cells(where))
            dispatcher.executeDispatch(frame, ".uno:EnterString", "", 0, properties(StringName=text))

    def insert_sheet(self, path):
        """As Sheet > Insert Sheet from File does, which opens no document."""
        self.document.Sheets[0].link(
            Path(path).as_uri(), "", "", "", uno.Enum("com.sun.star.sheet.SheetLinkMode", "NORMAL")
        )

    def delete_row(self, sheet, row):
        self.document.Sheets[sheet].Rows.removeByIndex(row - 1, 1)

    def insert_row(self, sheet, row):
        self.document.Sheets[sheet].Rows.insertByIndex(row - 1, 1)

    def undo(self):
        self.document.UndoManager.undo()

    def read(self, places):
        cells = list(map(self._cells, places))
        for cell in cells:
            cell.getError()  # Calc calculates a cell only when it comes into view
        self._settle()
        return list(map(shown, cells))

    def modified(self):
        return self.document.isModified()

    def iterate(self):
        self.document.IsIterationEnabled = True

    def recalculate(self):
        self.document.calculateAll()

    def wizard(self):
        described = self.manager.createInstance("com.sun.star.sheet.FunctionDescriptions")
        facts = [{item.Name: item.Value for item in described.getByIndex(i)} for i in range(described.Count)]
        return {f["Name"]: [f["Description"], *(a.Description for a in f["Arguments"] or ())] for f in facts}

    def sockets(self):
        """The network sockets that the worker holds."""
        (worker,) = workers(self.pid)
        held = {os.readlink(fd)[8:-1] for fd in Path(f"/proc/{worker}/fd").iterdir()}  # noqa: PTH115
        tables = [table for name in ("tcp", "tcp6", "udp", "udp6") if (table := Path("/proc/net", name)).exists()]
        return [line for table in tables for line in table.read_text().splitlines()[1:] if line.split()[9] in held]

    def kill_worker(self):
        (worker,) = workers(self.pid)
        os.kill(worker, signal.SIGKILL)

    def end(self):
        self.document.close(True)
        self.desktop.terminate()
        assert wait_for(lambda: not workers(self.pid)), "the worker outlived Calc"


def main(soffice, *options):
    address = f"pipe,name=xlconvect-test-{os.getpid()};urp;"
    command = [soffice, "--headless", "--norestore", f"--accept={address}", *options]
    office = subprocess.Popen(command, start_new_session=True, stdout=sys.stderr)
    watchdog = threading.Timer(300, os.killpg, (office.pid, signal.SIGKILL))
    watchdog.daemon = True
    watchdog.start()
    try:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        session = Session(wait_for(lambda: resolver.resolve(f"uno:{address}StarOffice.ComponentContext")), office.pid)
        print(json.dumps([getattr(session, step)(*arguments) for step, *arguments in json.load(sys.stdin)]))
        session.end()
        office.wait(60)
    finally:
        if office.poll() is None:
            os.killpg(office.pid, signal.SIGKILL)


if __name__ == "__main__":
    main(*sys.argv[1:])
