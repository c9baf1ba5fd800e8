"""PermRank's engine, which needs no Qt. The names in `__all__` keep working in every later release."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.analysis import analyse
    from engine.common.messages import InputError
    from engine.common.scheduler import Cancelled
    from engine.export.record import result_record
    from engine.reading import read_table
    from engine.study import Response, Settings, Study

__all__ = [
    "Cancelled",
    "InputError",
    "Response",
    "Settings",
    "Study",
    "analyse",
    "read_table",
    "result_record",
]

# Imported on first use, so that the window can open before numba has loaded.
_HOMES = {
    "Cancelled": "common.scheduler",
    "InputError": "common.messages",
    "Response": "study",
    "Settings": "study",
    "Study": "study",
    "analyse": "analysis",
    "read_table": "reading",
    "result_record": "export.record",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute '{name}'")
    return getattr(importlib.import_module(f"engine.{_HOMES[name]}"), name)
