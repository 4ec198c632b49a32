"""Build the Calc extension, xlconvect.oxt, from the catalogue."""

import io
import sys
import zipfile
from importlib import resources
from xml.sax.saxutils import escape

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE, PHYSICS
from xlconvect.version import __version__

from .zeros import zero_is_valid

IDENTIFIER, SERVICE = "org.xlconvect", "org.xlconvect.Functions"
_OPENING, _SAVING = ("OnCreate", "OnLoadFinished"), ("OnSave", "OnSaveAs", "OnCopyTo")
_MEDIA_TYPES = {
    "functions.idl": "uno-typelibrary;type=RDB",
    "xlconvect_component.py": "uno-component;type=Python",
    "xlconvect_redirector.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
}


def command() -> list[str]:
    # -E keeps out the PYTHONPATH and PYTHONHOME of LibreOffice's own Python, and -P the current folder.
    return [sys.executable, "-E", "-P", "-m", "xlconvect.hosts.libreoffice.worker"]


def arguments(entry: CellFunction) -> dict[str, str]:
    """Return each argument's name and wizard text. A function that takes another's gets enough for the longest."""
    most = max(len(other.params) for other in PHYSICS.values()) if entry.extra_arguments_help else 0
    return {name: param.help for name, param in entry.params.items()} | {
        f"arg{i + 1}": entry.extra_arguments_help for i in range(most)
    }


def _interface() -> str:
    methods = ""
    for name, entry in CATALOGUE.items():
        listed = ", ".join(f"[in] any p{i}" for i in range(len(arguments(entry))))
        methods += f"  any {name}({listed});\n"
    methods += "  sequence< sequence< any > > forward([in] string name, [in] sequence< any > given);\n"
    methods += "  void doubt([in] string name);\n"
    return f"module org {{ module xlconvect {{ interface XFunctions {{\n{methods}}}; }}; }};\n"


def _wizard_configuration() -> str:
    def node(name: str, inner: str, **texts: str) -> str:
        props = "".join(
            f'<prop oor:name="{k}"><value xml:lang="en-US">{escape(v)}</value></prop>' for k, v in texts.items()
        )
        return f'<node oor:name="{name}" oor:op="replace">{props}{inner}</node>\n'

    def function(entry: CellFunction) -> str:
        listed = "".join(
            node(f"p{i}", "", DisplayName=n, Description=t) for i, (n, t) in enumerate(arguments(entry).items())
        )
        inner = f'<prop oor:name="Category"><value>Add-In</value></prop><node oor:name="Parameters">{listed}</node>'
        return node(entry.name, inner, DisplayName=entry.name, Description=entry.summary)

    functions = f'<node oor:name="AddInFunctions">{"".join(map(function, CATALOGUE.values()))}</node>'
    return _configuration("CalcAddIns", f'<node oor:name="AddInInfo">{node(SERVICE, functions)}</node>')


def _jobs_configuration() -> str:
    job = f'<node oor:name="{IDENTIFIER}" oor:op="replace">'
    events = "".join(
        f'<node oor:name="{event}" oor:op="fuse"><node oor:name="JobList">{job}</node></node></node>'
        for event in _OPENING + _SAVING
    )
    service = f'<prop oor:name="Service"><value>{IDENTIFIER}.Redirector</value></prop>'
    return _configuration(
        "Jobs", f'<node oor:name="Jobs">{job}{service}</node></node><node oor:name="Events">{events}</node>'
    )


def _configuration(name: str, nodes: str) -> str:
    return (
        f'<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="{name}" '
        f'oor:package="org.openoffice.Office">{nodes}</oor:component-data>'
    )


def _script(file: str, **settings: object) -> str:
    return f"{resources.files(__package__).joinpath(file).read_text('utf-8')}SETTINGS.update({settings!a})\n"


def files() -> dict[str, str]:
    about = [name for name, entry in CATALOGUE.items() if entry.extra_arguments_help]
    positions = {
        name: [position for position, param in enumerate(entry.params.values()) if zero_is_valid(param)]
        for name, entry in CATALOGUE.items()
    }
    entries = "".join(
        f'<m:file-entry m:full-path="{name}" m:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    contents = {
        "META-INF/manifest.xml": f'<m:manifest xmlns:m="http://openoffice.org/2001/manifest">{entries}</m:manifest>',
        "functions.idl": _interface(),
        "xlconvect_component.py": _script("component.py", command=command(), functions=list(CATALOGUE)),
        "xlconvect_redirector.py": _script("redirector.py", zero_is_valid=positions, about=about, saving=_SAVING),
        "CalcAddIns.xcu": _wizard_configuration(),
        "Jobs.xcu": _jobs_configuration(),
    }
    contents["description.xml"] = (
        '<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>'
        '<display-name><name lang="en">xlconvect</name></display-name></description>'
    )
    return contents


def build() -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as package:
        for name, text in files().items():
            package.writestr(name, text)
    return buffer.getvalue()
