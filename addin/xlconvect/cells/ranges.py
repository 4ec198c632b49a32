"""A call whose arguments are ranges is one call for each element.

`broadcast([[[1], [2]], "a"])` gives two rows of one call each, (1, "a") and (2, "a").
"""

from collections.abc import Iterator, Sequence

from xlconvect.equations.outcome import VALUE, ConvectError

from .values import MAX_ARRAY, Content, Grid, Value


def unwrapped(argument: Content) -> Content:
    """Return the value of a range of one cell, and any other argument as it is."""
    if isinstance(argument, list) and len(argument) == 1 and len(argument[0]) == 1:
        return argument[0][0]
    return argument


def fit_together(shapes: Sequence[tuple[int, int]]) -> bool:
    """Return whether ranges of these heights and widths can be in one call."""
    return all(len(set(sizes) - {1}) <= 1 for sizes in zip(*shapes, strict=True))


def broadcast(args: Sequence[Content]) -> Iterator[list[tuple[Value, ...]]]:
    """Yield the arguments of each element, row by row. A column against a row gives a grid."""
    grids: list[Grid] = [arg if isinstance(arg, list) else [[arg]] for arg in args]
    shapes = [(len(grid), len(grid[0])) for grid in grids]
    height, width = max(rows for rows, _ in shapes), max(columns for _, columns in shapes)
    if not fit_together(shapes):
        listed = " and ".join(dict.fromkeys(f"{rows}×{columns}" for rows, columns in shapes if rows * columns > 1))
        raise ConvectError(f"Ranges of {listed} cells do not fit together. Give them one size.", VALUE)
    if height * width > MAX_ARRAY:
        raise ConvectError(f"A result of {height}×{width} cells is past the limit of {MAX_ARRAY:,}.", VALUE)
    for r in range(height):
        rows = [grid[r] if len(grid) == height else grid[0] for grid in grids]
        yield list(zip(*[row if len(row) == width else row * width for row in rows], strict=True))
