"""Estimate how many lines a text takes in a cell, from the rough widths of Calibri's letters."""

import re
import unicodedata

from .notation import Level, Run

_WIDTHS = {" ": 0.23} | dict.fromkeys("ijlI.,:;'·", 0.24) | dict.fromkeys("frt()[]/-", 0.33)  # in em
_WIDTHS |= dict.fromkeys("csxz", 0.41) | dict.fromkeys("agkvy", 0.46) | dict.fromkeys("mwMW∞", 0.78)
_SMALL_LETTER, _CAPITAL, _OTHER_LETTER = 0.37, 0.6, 0.5  # widths in em of the letters that are not listed above
_SCRIPT_SCALE = 0.75  # the width of a subscript or superscript, as a share of an ordinary letter's
_SAFETY_FACTOR = 1.02  # programs differ in how much they fit on a line


def _width(letter: str) -> float:
    if unicodedata.category(letter) in ("No", "Lm", "Sk"):  # Unicode's own small letters
        return _SMALL_LETTER
    return _WIDTHS.get(letter, _CAPITAL if letter.isupper() else _OTHER_LETTER)


def count_lines(runs: list[Run], cell_width: float) -> int:
    """Return the number of lines that the text wraps to. `cell_width` is in em."""
    text = "".join(run.text for run in runs)
    widths = [
        _SAFETY_FACTOR * _width(letter) * (1 if run.level is Level.BASE else _SCRIPT_SCALE)
        for run in runs
        for letter in run.text
    ]
    count, used = 1, 0.0
    for word in re.finditer(r"\n|[^\S\n]*\S+", text):
        width = sum(widths[word.start() : word.end()])
        if word[0] == "\n":
            count, used = count + 1, 0.0
            continue
        if used and used + width > cell_width:
            count, used = count + 1, 0.0
        more, used = divmod(used + width, cell_width)  # a word longer than a line is broken
        count += int(more)
    return count
