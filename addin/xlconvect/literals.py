"""Write numbers and text as literals in a spreadsheet formula."""

_LONGEST_LITERAL = 250  # characters; Excel allows 255 in one literal


def quoted(text: str) -> str:
    """Return the text in quotes. A text that is too long for one literal is joined from several."""
    pieces = [text[start : start + _LONGEST_LITERAL] for start in range(0, len(text) or 1, _LONGEST_LITERAL)]
    literals = ['"' + piece.replace('"', '""') + '"' for piece in pieces]
    return literals[0] if len(literals) == 1 else f"({'&'.join(literals)})"


def formula_number(x: float) -> str:
    return repr(float(x)).removesuffix(".0").upper()
