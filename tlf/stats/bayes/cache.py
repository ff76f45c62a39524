"""Chains kept on disk under a digest of their data, model, priors and seed."""

import hashlib
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock

from adam.errors import AdamError
from tlf.stats.bayes.sampler import Chains, sample
from tlf.stats.bayes.settings import Sampling
from tlf.stats.bayes.targets import Target

# Raise it with any change to the file's layout, or to the draws that the same inputs give.
VERSION = 1


def chains(targets: Sequence[Target], sampling: Sampling, folder: Path | None) -> Chains:
    """Sample, unless `folder` has the result. If processes ask at once, only one samples."""
    if folder is None:
        return sample(targets, sampling)
    path = Path(folder) / f"bayes-v{VERSION}-{_digest(targets, sampling)}.npz"
    lock = FileLock(path.with_suffix(".lock"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with lock:
            if (result := _read(path)) is None:
                result = sample(targets, sampling)
                partial = path.with_suffix(".partial")
                with partial.open("wb") as file:
                    np.savez(file, **result._asdict())
                partial.replace(path)
            return result
    except OSError as error:
        raise AdamError(
            f"cannot keep a Bayesian fit: {error}",
            where=folder,
            remedy="Choose a folder that can be written to and has free space.",
        ) from error


def _digest(targets: Sequence[Target], sampling: Sampling) -> str:
    libraries = [version(name) for name in ("pymc", "nutpie", "numpy")]
    shapes = [(target.graph, [array.shape for array in target.inputs]) for target in targets]
    digest = hashlib.sha256(repr((sampling, libraries, shapes)).encode("utf-8"))
    for target in targets:
        for array in target.inputs:
            digest.update(array.astype("<f8").tobytes())
    return digest.hexdigest()[:32]


def _read(path: Path) -> Chains | None:
    """None if the file is absent or damaged."""
    try:
        with path.open("rb") as file, np.load(file) as stored:
            return Chains(*(stored[name] for name in Chains._fields))
    except (OSError, EOFError, KeyError, ValueError, BadZipFile):
        return None
