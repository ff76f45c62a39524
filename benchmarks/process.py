"""Timing one of our commands as a whole process."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from time import perf_counter

ROOT = Path(__file__).parents[1]

# A child's peak memory starts at its parent's, so a small process stands in between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def run(*words: str | Path) -> tuple[float, int]:
    """Seconds, and peak resident bytes."""
    command = [sys.executable, "-c", _MEASURE, Path(sys.executable).with_name(str(words[0])), *words[1:]]
    start = perf_counter()
    done = subprocess.run(list(map(str, command)), cwd=ROOT, check=True, stdout=subprocess.PIPE)
    return perf_counter() - start, int(done.stdout)
