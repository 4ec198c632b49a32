"""Build the add-in's ribbon tab and put it into the file. Its handlers are in Buttons.bas."""

import io
import zipfile
from xml.sax.saxutils import quoteattr

from xlconvect.templates import template

PART = "customUI/customUI14.xml"
_RELATION = (
    '<Relationship Id="xlconvectRibbon" '
    f'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility" Target="{PART}"/>'
)


def _button(name: str, label: str, image: str, tip: str) -> str:
    return (
        f'<button id="xlc{name}" label="{label}" size="large" imageMso="{image}" supertip="{tip}" '
        f'onAction="Xlconvect{name}Pressed"/>'
    )


def _sheet_menu() -> str:
    """Build the menu that lists the design sheets, and then the worked examples."""
    templates = sorted(map(template.load, template.names()), key=lambda each: not each.is_design)
    items = ""
    for number, each in enumerate(templates):
        if number and not each.is_design and templates[number - 1].is_design:
            items += '<menuSeparator id="xlcExamples" title="Worked examples"/>'
        label = quoteattr(each.title.replace("&", "&&"))  # a single & marks the shortcut key
        items += f'<button id="xlcSheet{number}" label={label} tag="{each.name}" onAction="XlconvectNewPressed"/>'
    return f'<menu id="xlcNew" label="New sheet" size="large" imageMso="FileNew">{items}</menu>'


def xml() -> str:
    controls = [
        _button("Why", "Why?", "ErrorChecking", "The reason for the selected cell's error or note."),
        _sheet_menu(),
        _button("Audit", "Audit", "FileCompatibilityChecker", "Check a copy of this workbook, and open the report."),
        _button("Portable", "Portable copy", "FileSaveAs", "Save a copy that needs no add-in."),
        _button("Mend", "Mend", "Refresh", "Point this workbook's formulas at this add-in, and recalculate."),
    ]
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui"><ribbon><tabs>'
        f'<tab id="xlcTab" label="xlconvect"><group id="xlcGroup" label="Convection">{"".join(controls)}</group></tab>'
        "</tabs></ribbon></customUI>"
    )


def added_to(addin: bytes) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(addin)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "_rels/.rels":
                data = data.replace(b"</Relationships>", f"{_RELATION}</Relationships>".encode())
            new.writestr(name, data)
        new.writestr(PART, xml())
    return buffer.getvalue()
