"""Work on a dataset's columns, in threads where they are long enough to gain by it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import polars as pl

T = TypeVar("T")
_WORTH_THREADS = 20_000  # With fewer records, threads only wait for each other.


def each_column(work: Callable[..., T], records: int, *arguments: Iterable[Any]) -> list[T]:
    if records < _WORTH_THREADS:
        return list(map(work, *arguments))
    with ThreadPoolExecutor(pl.thread_pool_size()) as pool:
        return list(pool.map(work, *arguments))
