"""Makes displays in other processes, so that all cores work and a crash loses only one display.

Workers send their bytes back and write no output, so one that outlives a killed build can do no harm.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Collection, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from adam.errors import AdamError
from tlf.build.make import Product, attempt
from tlf.shells import AdamData
from tlf.spec import Display

# With one thread, sums are also added in one order, so results do not depend on the number of cores.
THREAD_LIMITS = (
    *("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"),
    *("MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def batches(displays: Sequence[Display]) -> deque[deque[Display]]:
    """Displays that share a worker come first; then listings, figures, and last the quick tables."""
    shared: dict[str, deque[Display]] = {}
    for display in displays:
        if display.affinity:
            shared.setdefault(display.affinity, deque()).append(display)
    alone = [deque([display]) for display in reversed(displays) if not display.affinity]
    return deque([*sorted(shared.values(), key=len, reverse=True), *alone])


def make_all(
    displays: Sequence[Display], adam: Path, cache: Path, formats: Collection[str], jobs: int
) -> Generator[tuple[Display, Product | AdamError]]:
    """Each display with its outcome, as it is finished."""
    waiting = batches(displays)
    workers = [_Worker(adam, cache, formats) for _ in range(min(jobs, len(waiting)))]
    try:
        for worker in workers:
            worker.start()
        busy: list[_Worker] = [worker for worker in workers if worker.take(waiting)]
        while busy:
            ready = wait([worker.connection for worker in busy])
            worker = next(worker for worker in busy if worker.connection in ready)
            finished = worker.display, worker.receive()
            if not worker.take(waiting):
                busy.remove(worker)
            yield finished
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    connection: Any
    display: Display

    def __init__(self, adam: Path, cache: Path, formats: Collection[str]) -> None:
        self.settings = adam, cache, formats
        self.batch: deque[Display] = deque()
        self.process: multiprocessing.process.BaseProcess | None = None

    def start(self) -> None:
        # Spawned on every system: Windows cannot fork, and polars must not be forked.
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, *self.settings))
        with theirs, _one_thread():
            process.start()
        self.process = process

    def take(self, waiting: deque[deque[Display]]) -> bool:
        """Begin the next display, if there is one."""
        if not self.batch:
            if not waiting:
                return False
            self.batch = waiting.popleft()
        self.display = self.batch.popleft()
        if self.process is None:
            self.start()
        with suppress(OSError):  # `receive` reports a worker that has died.
            self.connection.send(self.display)
        return True

    def receive(self) -> Product | AdamError:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self.stop()
            remedy = "If memory ran out, try fewer --jobs."
            return AdamError("the process that was making it died", where=self.display.where, remedy=remedy)

    def stop(self) -> None:
        if self.process is not None:
            self.connection.close()
            # An idle worker now ends by itself, and its libraries remove their temporary files.
            self.process.join(1)
            self.process.kill()
            self.process.join()
            self.process = None


@contextmanager
def _one_thread() -> Iterator[None]:
    unset = [name for name in THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def _serve(connection: Connection, adam: Path, cache: Path, formats: Collection[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    data = AdamData(adam, cache)
    with suppress(EOFError, OSError):
        while True:
            connection.send(attempt(connection.recv(), data, formats))
