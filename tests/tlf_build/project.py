"""A study of two tables, and ways to build it and look at the result."""

import json
import re
import subprocess
import sys

from click.testing import CliRunner
from pypdf import PdfReader

from tests.shells.study import frame, write_study
from tlf.cli import main

DISPLAYS = """\
displays:
  - {id: t-1, shell: summary, dataset: ADLB, title: Sodium, deliverables: [interim]}
  - {id: t-2, shell: summary, dataset: ADVS, title: Pulse}
"""
VALUES = """
USUBJID, PARAMCD, PARAM, AVISIT, AVISITN, AVAL
P1,      X,       Test,  Day 1,  1,       {}
P2,      X,       Test,  Day 1,  1,       10
P3,      X,       Test,  Day 1,  1,       10
"""


class Project:
    def __init__(self, root):
        self.spec, self.adam, self.out = root / "étude 1", root / "étude 1" / "adam", root / "résultats 1"
        self.arguments = ["build", str(self.spec), "--adam", str(self.adam), "--out", str(self.out)]

    def create(self):
        write_study(self.spec, DISPLAYS, adlb=VALUES.format(11), advs=VALUES.format(70))
        return self

    def set_value(self, dataset, value):
        frame(VALUES.format(value)).write_parquet(self.adam / f"{dataset}.parquet")

    def edit(self, old, new):
        assert old in DISPLAYS
        (self.spec / "displays" / "all.yaml").write_text(DISPLAYS.replace(old, new), encoding="utf-8")

    def build(self, *options, status=0):
        result = CliRunner().invoke(main, [*self.arguments, "--jobs", "1", *options], catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "Traceback" not in result.output
        return result.output

    def start(self, prelude=""):
        """A build in a process of its own, which first runs `prelude`."""
        code = f"import os, sys\n{prelude}\nfrom tlf.cli import main\nmain()"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.Popen(
            [sys.executable, "-c", code, *self.arguments], text=True, errors="replace", **pipes
        )

    def files(self):
        paths = {
            path.relative_to(self.out).as_posix(): path for path in self.out.rglob("*") if path.is_file()
        }
        return {
            name: path.read_bytes()
            for name, path in paths.items()
            if not name.startswith((".lock", ".staging"))
        }

    def indexed(self):
        page = (self.out / "index.html").read_text(encoding="utf-8")
        return [entry["id"] for entry in json.loads(re.search('application/json">(.*?)</script>', page)[1])]

    def bookmarks(self):
        return [
            mark.title for mark in PdfReader(self.out / "displays.pdf").outline if not isinstance(mark, list)
        ]
