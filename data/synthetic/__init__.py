"""Seeded simulators of SDTM for four published analysis plans. No record describes a real person."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

from adam.errors import AdamError
from adam.io import write_xpt
from data.synthetic.tabulate import datasets

__all__ = ["STUDIES", "write"]

STUDIES = ("200630", "207654", "213224", "206243")


def write(study: str, folder: Path) -> None:
    """Write the study's SDTM into `folder`, one XPT file a domain."""
    if study not in STUDIES:
        raise AdamError(f"There is no simulator for study {study}. Choose one of {', '.join(STUDIES)}.")
    trial = import_module(f"data.synthetic.study_{study}").simulate()
    folder.mkdir(parents=True, exist_ok=True)
    for dataset in datasets(trial):
        write_xpt(dataset, folder / f"{dataset.name.lower()}.xpt")
