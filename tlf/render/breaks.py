"""Where a table's pages end."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl


class Breaker:
    """Breaks rows that have `_lines`, `_first_lines` (their height at the top of a page), `_block`,
    `_heading` and `_gap`."""

    def __init__(self, rows: pl.DataFrame, carried: Callable[[int], int]) -> None:
        """`carried(row)` is the height of the headings that are repeated when a page starts at `row`."""
        self.carried = carried
        self.first_lines = rows["_first_lines"].to_numpy()
        self.heading = rows["_heading"].to_numpy()
        self.above = np.concatenate([[0], np.cumsum((rows["_lines"] + rows["_gap"]).to_numpy())])
        self.blocks = np.append(np.flatnonzero(rows["_block"].to_numpy()), rows.height)

    def pages(self, start: int, stop: int, room: int) -> Iterator[tuple[int, int]]:
        """The first row of each page, and the row after its last."""
        while start < stop:
            end = self._reach(start, room)
            end = stop if end >= stop else self._tidy(start, end, stop, room)
            yield start, end
            start = end

    def _reach(self, start: int, room: int) -> int:
        left = room - self.first_lines[start] - self.carried(start)
        return max(int(np.searchsorted(self.above, self.above[start + 1] + left, "right")) - 1, start + 1)

    def _tidy(self, start: int, end: int, stop: int, room: int) -> int:
        following = int(np.searchsorted(self.blocks, end))
        block_end = min(int(self.blocks[following]), stop)
        if following and block_end > end:
            block_start = self._before_headings(start, int(self.blocks[following - 1]))
            if block_start > start and self._reach(block_start, room) >= block_end:
                return block_start
        tidy = self._before_headings(start, end)
        return tidy if tidy > start else end

    def _before_headings(self, start: int, end: int) -> int:
        while end > start and self.heading[end - 1]:
            end -= 1
        return end
