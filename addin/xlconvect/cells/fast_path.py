"""Most calls are plain numbers inside the range. These go straight to compiled arithmetic, and skip all reading."""

from collections.abc import Callable, Sequence

from xlconvect.equations.compiling import Compiled, Shortcut
from xlconvect.equations.function import Arguments, Function

Read = Callable[[Sequence[object]], Arguments]
_MAX_KERNELS = 256  # the cache needs a bound, because a word can be typed in endless ways


def shortcut(function: Function, read: Read) -> Shortcut | None:
    if type(function).kernel is Function.kernel:  # the function has no fast path
        return None
    kernels = _KernelCache(function, read)
    return Shortcut(kernels, kernels.words, kernels.optional, function.numbers)


class _KernelCache(dict[tuple[object, ...], Compiled]):
    """A kernel's key holds the words, texts and flags as typed, then whether each optional number is omitted."""

    def __init__(self, function: Function, read: Read) -> None:
        self.function, self.read = function, read
        self.words = [name for name in function.params if name not in function.numbers]
        self.optional = [name for name in function.numbers if function.params[name].optional]

    def __missing__(self, key: tuple[object, ...]) -> Compiled:
        typed, omissions = key[: len(self.words)], key[len(self.words) :]
        sample: dict[str, object] = dict.fromkeys(self.function.numbers, 1.0)
        sample |= dict(zip(self.words, typed, strict=True))
        sample |= {name: None for name, omitted in zip(self.optional, omissions, strict=True) if omitted}
        kernel = self.function.kernel(self.read([sample[name] for name in self.function.params]))
        if len(self) > _MAX_KERNELS:
            self.clear()
        self[key] = kernel
        return kernel
