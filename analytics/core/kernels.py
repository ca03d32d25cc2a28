"""Compiling kernels, and running them on all cores."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import platformdirs
from numpy.typing import NDArray

from analytics.core.progress import report_progress

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Answer = TypeVar("Answer")


def kernel_cache_folder() -> Path:
    """Beside the source, or among the user's files if the install folder is read-only."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).parent / "__pycache__")


if not os.environ.get("NUMBA_CACHE_DIR") and not os.access(Path(__file__).parent, os.W_OK):
    _home = Path(os.environ.get("QUAKELENS_HOME") or platformdirs.user_data_dir("quakelens")).expanduser()
    os.environ["NUMBA_CACHE_DIR"] = str(_home.absolute() / "cache" / "kernels")


def kernel(function: Function) -> Function:
    """Compile with numba: without the GIL, cached on disk, and with NumPy's rules for division by zero.

    Numba's own parallel mode returns wrong numbers in forked jobs and concurrent requests; use
    `parallel_map`. The cache watches only the kernel's own file, so keep kernels that call each other
    in one.
    """
    return cast(Function, _Kernel(function))


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, so that the processor can add many terms at once."""
    return cast(Function, _Kernel(function, fastmath={"reassoc", "contract", "nsz"}))


class _Kernel:
    """Stands for numba's dispatcher until its first use, so that a start need not wait for numba."""

    _making = threading.RLock()

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options
        self._made: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    @property
    def dispatcher(self) -> Any:
        if self._made is None:
            with self._making:
                self._made = self._made or _dispatcher(self._function, self._options)
        return self._made

    @property
    def _numba_type_(self) -> Any:
        """How numba recognises this in another kernel."""
        return self.dispatcher._numba_type_


def _dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    import numba

    numba.config.reload_config()  # The program may have imported numba before the cache's folder was set.
    dispatcher = numba.njit(nogil=True, cache=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if not numba.config.DISABLE_JIT:
        _share_code_with_read_only_arrays(dispatcher)
    return dispatcher


def _share_code_with_read_only_arrays(dispatcher: Any) -> None:
    """To numba a read-only array, as a catalog's are, is another type, and each mixture is compiled anew.

    The machine code is the same, so such calls are given that for writable arrays.
    """
    import numba

    compile_for = dispatcher._compile_for_args

    def compile_as_writable(*arguments: Any) -> Any:
        if all(one.flags.writeable for one in arguments if isinstance(one, np.ndarray)):
            return compile_for(*arguments)
        kinds = tuple(
            kind.copy(readonly=False) if isinstance(kind, numba.types.Array) else kind
            for kind in map(dispatcher.typeof_pyval, arguments)
        )
        known = dispatcher.overloads.get(kinds)
        return known.entry_point if known else dispatcher.compile(kinds)

    dispatcher._compile_for_args = compile_as_writable


def thread_count() -> int:
    if configured := os.environ.get("QUAKELENS_THREADS"):
        return max(1, int(configured))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parallel_map(work: Callable[[Item], Answer], items: Sequence[Item], stage: str = "") -> list[Answer]:
    """Map over a thread pool, in order. With a `stage`, report progress under that name."""
    answers: list[Answer] = []
    pool = ThreadPoolExecutor(max(1, min(thread_count(), len(items))))
    try:
        for answer in pool.map(work, items):
            answers.append(answer)
            if stage:
                report_progress(len(answers) / len(items), stage)
    finally:
        pool.shutdown(cancel_futures=True)
    return answers


def task_seeds(seed: int, count: int) -> IntArray:
    """One seed for each task, so that the answer does not depend on how threads share the tasks."""
    return np.random.SeedSequence(seed).generate_state(count).astype(np.int64)
