"""Compiles kernels, and keeps their machine code between runs.

numba's own cache can run old code after an upgrade, and stops the program when it is damaged or
unwritable. This one is keyed on the kernels' source, numba's version and the processor. Each file carries
a checksum, and any fault only costs a compilation.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from engine.common.about import NAME
from engine.common.safe_writing import write_atomically
from engine.permute.processor import choose_target

Function = TypeVar("Function", bound=Callable[..., Any])

KERNEL_SOURCES = Path(__file__).parent / "kernels"
SHIPPED_CACHE = Path(__file__).parent / "compiled"
_CHECKSUM_BYTES = hashlib.sha256().digest_size

choose_target(has_shipped_code=SHIPPED_CACHE.is_dir())


def user_cache() -> Path:
    return Path(os.environ.get("PERMRANK_CACHE") or platformdirs.user_cache_path(NAME, appauthor=False))


@functools.cache
def _source_hash() -> str:
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {sys.version_info}".encode())
    # Reading this file raises if a build left the sources out, and then nothing is cached.
    for source in [Path(__file__).with_suffix(".py"), *sorted(KERNEL_SOURCES.glob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]


class _CheckedCache(NullCache):
    def __init__(self, name: str) -> None:
        self._name = name

    def _file(self, signature: object, context: Any) -> Path:
        triple, *processor = context.codegen().magic_tuple()
        system = triple.rstrip("0123456789.")  # macOS appends its version, which the code does not depend on
        variant = hashlib.sha256(f"{signature} {system} {processor}".encode()).hexdigest()
        return Path(_source_hash(), f"{self._name}-{variant[:16]}.kernel")

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        for folder in (SHIPPED_CACHE, user_cache()):
            with contextlib.suppress(Exception):
                file = self._file(signature, context)
                content = (folder / file).read_bytes()
                checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == _checksum(file, code):
                    return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            file = self._file(signature, compiled.target_context)
            code = serialize.dumps(compiled._reduce())
            (user_cache() / file).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(user_cache() / file, _checksum(file, code) + code)


def _checksum(file: Path, code: bytes) -> bytes:
    """Covers the name too, so that a sound file in the wrong place is not trusted."""
    return hashlib.sha256(file.as_posix().encode() + code).digest()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the interpreter lock."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    compiled._cache = _CheckedCache(function.__name__)
    return compiled


def inner(function: Function) -> Function:
    """Compile a function that only kernels call.

    It keeps no reference counts, so it may neither allocate an array nor return one.
    """
    return numba.njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True, _nrt=False)(function)
