"""Importing libraries is half of a small build. These savings suit only a process that is ours alone."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from importlib.abc import MetaPathFinder


class _WithoutExtras(MetaPathFinder):
    """pandera loads these wherever they are installed, though it needs neither for polars frames."""

    def find_spec(self, fullname: str, *_: object) -> None:
        if fullname in ("pandas", "hypothesis"):
            raise ModuleNotFoundError(f"No module named '{fullname}'", name=fullname)


def load_quickly() -> None:
    if "polars" in sys.modules:
        return
    # One arena that keeps freed pages: asking the system for them again takes a tenth of a large build.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "narenas:1,dirty_decay_ms:5000,oversize_threshold:0")
    # Modules are never garbage, so the collector is spared from searching them.
    gc.disable()
    sys.meta_path.insert(0, finder := _WithoutExtras())
    try:
        import polars as pl

        import adam.build  # noqa: F401
        from adam.engine.schema import VariableInfo, validate

        # pandera looks for the extras once more, on its first check.
        validate(pl.DataFrame({"N": [1.0]}), [VariableInfo("N", "", "integer")], [])
    finally:
        sys.meta_path.remove(finder)
        gc.freeze()
        gc.enable()
    atexit.register(gc.freeze)
