"""Calculate a call from Python on lists or arrays. A closed form runs on whole arrays, and anything else by element."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlconvect.equations.arrays import Array, array_function
from xlconvect.equations.equation import Equation
from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import VALUE, ConvectError, Status
from xlconvect.equations.quantity import Kind

from .calling import CellFunction, Scalars
from .python_scalars import on_scalars

_BLOCK_SIZE = 16384  # elements at a time, so that the working arrays stay in the processor's cache


def _as_array(arg: Any) -> NDArray[Any]:
    if np.ma.is_masked(arg):  # a masked element is a blank
        return np.array(arg.tolist(), dtype=object)
    if isinstance(arg, list | tuple):  # it keeps its own types, or NumPy would turn True into 1.0
        return np.array(arg, dtype=object)
    return np.asarray(arg)


def _as_column(arg: Any) -> list[list[Any]]:
    return [[item] for item in _as_array(arg).ravel().tolist()]


def on_arrays(entry: CellFunction, args: Sequence[object]) -> object:
    if any(hasattr(arg, "units") for arg in args):  # NumPy would drop the unit and keep the number
        raise ConvectError(f'{entry.name}: give a quantity as an SI number, or as text such as "25 mm".', VALUE)
    if entry.takes_whole(args):  # type: ignore[arg-type]
        return on_scalars(entry, [arg if isinstance(arg, str) else _as_column(arg) for arg in args])
    try:
        arrays = [_as_array(arg) for arg in args]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        raise ConvectError(f"{entry.name}: the shapes of the arrays do not fit together.", VALUE) from None
    if not shape:
        return on_scalars(entry, [array.item() for array in arrays])
    return _ArrayCall(entry, arrays, shape).values().reshape(shape)


class _ArrayCall:
    def __init__(self, entry: CellFunction, arrays: list[NDArray[Any]], shape: tuple[int, ...]) -> None:
        self.entry, self.shape, self.size = entry, shape, int(np.prod(shape))
        # Each argument is flat, or a scalar.
        self.args = [np.broadcast_to(array, shape).reshape(-1) if array.ndim else array for array in arrays]
        self.varying = {name: array for name, array in zip(entry.params, self.args, strict=False) if array.ndim}

    def values(self) -> NDArray[Any]:
        if self._varies_in_numbers_alone():
            arguments, equation = self._arguments_and_equation()
            if equation and equation.is_arithmetic and equation.result.kind == Kind.NUMBER:
                return self._evaluate_whole_arrays(equation, arguments)
        columns = [array.tolist() if array.ndim else repeat(array.item(), self.size) for array in self.args]
        calls = enumerate(zip(*columns, strict=True))
        values = [self._element(index, args) for index, args in calls]
        return np.array(values, dtype=float if all(type(value) is float for value in values) else object)

    def _varies_in_numbers_alone(self) -> bool:
        numbers = self.entry.function.numbers
        numeric = all(name in numbers and array.dtype.kind in "fiu" for name, array in self.varying.items())
        return numeric and self.size > 0 and not self.entry.extra_arguments_help

    def _arguments_and_equation(self) -> tuple[Arguments, Equation | None]:
        try:
            arguments = self.entry.read([1.0 if array.ndim else array.item() for array in self.args])
            return self.entry.function.unpacked(arguments), self.entry.function.equation(arguments)
        except ConvectError as error:
            raise ConvectError(f"{self.entry.name}: {error}", error.code, Status.INVALID) from None

    def _evaluate_whole_arrays(self, equation: Equation, arguments: Arguments) -> Array:
        refused_from = Status.INVALID if arguments.get("extrapolate") else Status.OUTSIDE
        evaluate = array_function([equation.tree, equation.better_than(refused_from)])
        fixed = {name: np.asarray(arguments[name]) for name in equation.inputs if name not in self.varying}
        values, doubtful = np.empty(self.size), np.empty(self.size, dtype=bool)
        for start in range(0, self.size, _BLOCK_SIZE):
            part = slice(start, start + _BLOCK_SIZE)
            block = {name: array[part].astype(float, copy=False) for name, array in self.varying.items()}
            values[part], in_range = evaluate(fixed | block)
            is_usable = np.logical_and(in_range, values[part] >= equation.floor)
            for array in (values[part], *block.values()):
                is_usable &= np.isfinite(array)
            doubtful[part] = ~is_usable
        for index in np.flatnonzero(doubtful):
            args = [array.item(index) if array.ndim else array.item() for array in self.args]
            values[index] = self._element(int(index), args)
        return values

    def _element(self, index: int, args: Scalars) -> Any:
        entry = self.entry
        if (fast := entry.fast_value(args)) is not None:
            return fast
        try:
            value = on_scalars(entry, args)
        except ConvectError:  # it is tried again, to name the element in the reason
            position = [int(i) for i in np.unravel_index(index, self.shape)]
            value = on_scalars(entry, args, f", element {position}")
        if isinstance(value, list):
            raise ConvectError(f"{entry.name} gives a table here, so it cannot take arrays. Ask for one item.", VALUE)
        return value
