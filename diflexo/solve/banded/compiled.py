"""Compile kernels once, and run them on several cores."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock
from typing import Any, TypeVar

import numba
from threadpoolctl import threadpool_limits

Result = TypeVar("Result")


def kernel(function: Callable[..., Any]) -> Any:
    """Machine code that allocates nothing, so slices cost no reference counts, and that releases the GIL."""
    options: Any = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # There is no folder that the cache may be written to.
        return numba.njit(**options)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A part of other kernels. Python cannot call it."""
    return numba.njit(  # type: ignore[call-overload]
        function,
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        error_model="numpy",
        _nrt=False,
    )


class Workers(ThreadPoolExecutor):
    """Plain threads. Numba's own may not be shared by two solves at once, nor survive a fork."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.count = count

    def each(self, task: Callable[[Any], Result], items: Iterable[Any]) -> list[Result]:
        """Each item's result, in order. The calling thread takes its share of the items."""
        queue, results = iter(list(enumerate(items))), {}

        def drain() -> None:
            for number, item in queue:
                results[number] = task(item)

        others = [self.submit(drain) for _ in range(self.count - 1)]
        drain()
        for other in others:
            other.result()
        return [results[number] for number in range(len(results))]


class _OneBlasThread:
    """Idle BLAS threads spin, and would take the cores from ours. Their number would change a sum's rounding.

    The limit belongs to the whole process. So the first solve to start sets it, and the last to end lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._solves = Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if self._solves == 0:
                self._limits = threadpool_limits(1, "blas")
            self._solves += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._solves -= 1
            if self._solves == 0:
                self._limits.restore_original_limits()


one_blas_thread = _OneBlasThread()
