"""The example studies, each built once a test run, and their specs on a few records."""

import csv
import os
import subprocess
import sys
from functools import cache, cached_property
from pathlib import Path

import polars as pl
import pytest
from filelock import FileLock

from adam.build import build
from adam.io import read_dataset
from tests.small import write_sdtm

ROOT = Path(__file__).parents[2]


class Study:
    def __init__(self, name, folder):
        self.name, self.folder, self.spec = name, folder, ROOT / "specs" / name

    def _made(self, kind, *command):
        """Test workers share the folder, so the first one to ask makes it."""
        target, done = self.folder / kind, self.folder / f"{kind}.done"
        with FileLock(self.folder / f"{kind}.lock"):
            if not done.exists():
                run = subprocess.run([*command, target], cwd=ROOT, capture_output=True, text=True)
                assert run.returncode == 0, run.stdout + run.stderr
                done.touch()
        return target

    @cached_property
    def sdtm(self):
        return self._made("sdtm", sys.executable, "-m", "data", self.name)

    @cached_property
    def adam(self):
        return self._made("adam", program("adam"), "build", self.spec, "--sdtm", self.sdtm, "--out")

    @cached_property
    def tlf(self):
        return self._made("tlf", program("tlf"), "build", self.spec, "--adam", self.adam, "--out")

    def frame(self, dataset):
        return read_dataset(self.adam / f"{dataset.lower()}.xpt").frame

    def results(self, display):
        with (self.tlf / "results" / f"{display}.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        frame = pl.DataFrame(
            rows, schema=dict.fromkeys(["PAGE", "ROW", "GROUP", "STAT", "VALUE", "TEXT"], pl.String)
        )
        return frame.with_columns(pl.col("VALUE").replace("", None).cast(pl.Float64))


def program(name):
    return Path(sys.executable).with_name(name)


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    @cache
    def named(name):
        (shared / name).mkdir(exist_ok=True)
        return Study(name, shared / name)

    return named


@pytest.fixture
def small_study(tmp_path):
    def built(name, only, **domains):
        sdtm = write_sdtm(tmp_path / "sdtm", **domains)
        build(ROOT / "specs" / name, sdtm=sdtm, out=tmp_path / "adam", only=only)
        return {dataset: read_dataset(tmp_path / "adam" / f"{dataset.lower()}.xpt").frame for dataset in only}

    return built
