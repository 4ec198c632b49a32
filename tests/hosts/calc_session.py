"""Use Calc as a person would, from the Python that has UNO: calc_session.py SOFFICE OUTPUT.xlsx OPTION…

Prints what it saw as JSON.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue


def wait_for(attempt):
    for _ in range(300):
        try:
            if found := attempt():
                return found
        except uno.getClass("com.sun.star.uno.Exception"):
            pass
        time.sleep(0.1)
    return None


def workers(session):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if b"libreoffice.worker" in (process / "cmdline").read_bytes() and os.getsid(int(process.name)) == session:
                found.append(int(process.name))
        except OSError:
            pass
    return found


def sockets(pid):
    """The network sockets that a process holds."""
    held = {os.readlink(fd)[8:-1] for fd in Path(f"/proc/{pid}/fd").iterdir()}  # noqa: PTH115
    tables = [table for name in ("tcp", "tcp6", "udp", "udp6") if (table := Path("/proc/net", name)).exists()]
    return [line for table in tables for line in table.read_text().splitlines()[1:] if line.split()[9] in held]


def use(context, session, output):
    manager, seen = context.ServiceManager, {}
    desktop = manager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    sheet = document.Sheets[0]
    sheet["A1"].FormulaLocal = "=CD_SPHERE(B1)"
    sheet["A2"].FormulaLocal = "=NU_PLATE(1E6;0.7;B9;B9;B9)"
    sheet["D1:D2"].setArrayFormula("=org.xlconvect.Functions.CD_SPHERE(B1:B2)")
    sheet["B1"].Value = sheet["B2"].Value = 0.5
    seen["typed"] = [sheet[name].Value for name in ("A1", "A2", "D2")]
    described = manager.createInstance("com.sun.star.sheet.FunctionDescriptions")
    facts = [{item.Name: item.Value for item in described.getByIndex(i)} for i in range(described.Count)]
    seen["wizard"] = {f["Name"]: [f["Description"], *(a.Description for a in f["Arguments"] or ())] for f in facts}
    (first,) = workers(session)
    seen["sockets"] = sockets(first)
    os.kill(first, signal.SIGKILL)
    sheet["B1"].Value = 1
    seen["after its worker died"] = sheet["A1"].Value
    document.storeAsURL(Path(output).as_uri(), (PropertyValue("FilterName", 0, "Calc MS Excel 2007 XML", 0),))
    document.close(True)
    desktop.terminate()
    seen["worker ended"] = bool(wait_for(lambda: not workers(session)))
    return seen


def main(soffice, output, *options):
    address = f"pipe,name=xlconvect-test-{os.getpid()};urp;"
    command = [soffice, "--headless", "--norestore", f"--accept={address}", *options]
    office = subprocess.Popen(command, start_new_session=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        context = wait_for(lambda: resolver.resolve(f"uno:{address}StarOffice.ComponentContext"))
        print(json.dumps(use(context, office.pid, output)))
        office.wait(30)
    finally:
        if office.poll() is None:
            os.killpg(office.pid, signal.SIGKILL)


if __name__ == "__main__":
    main(*sys.argv[1:])
