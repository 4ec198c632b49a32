"""This process answers LibreOffice: it reads a line of JSON and writes one back, until the pipe closes."""

import json
import os
import sys

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Content, Error
from xlconvect.fluids.loading import own_process

from .zeros import Route, restore_omitted


def answer(request: bytes) -> list[list[object]]:
    """Answer a request of the form [name, arguments, route]. The answer is a list of rows, even for one value."""
    content: Content
    try:
        name, given, route = json.loads(request, parse_int=float)
        content = CATALOGUE[name].value(restore_omitted(name, given, Route(route)))
    except Exception:  # this process serves every open document, so one call must not end it
        content = Error("#VALUE!")
    rows = content if isinstance(content, list) else [[content]]
    return [[{"error": value.code} if isinstance(value, Error) else value for value in row] for row in rows]


def main() -> None:
    own_process()
    pipe = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a library's stray print must not reach the pipe
    for line in sys.stdin.buffer:
        print(json.dumps(answer(line)), file=pipe, flush=True)


if __name__ == "__main__":
    main()
