"""The findings in public ADaM are those that docs/conformance.md explains, and no others."""

import re
from pathlib import Path

import pytest

from adam.validate import check
from tests.validate import public

pytestmark = pytest.mark.slow


def documented(heading, area=None):
    page = (Path(__file__).parents[2] / "docs" / "conformance.md").read_text(encoding="utf-8")
    section = page.split(f"### {heading}\n")[1].split("\n#")[0]
    start = rf"^\| {area} \|" if area else r"^\|"
    rows = re.findall(start + r" ([A-Z]{4}\d\d) \| ([A-Z, ]+) \|", section, re.MULTILINE)
    return {(rule, dataset) for rule, datasets in rows for dataset in datasets.split(", ")}


def found(folders):
    return {(finding.rule, finding.dataset) for finding in check(*folders)}


def test_the_cdisc_pilot(tmp_path):
    assert found(public.pilot(tmp_path)) == documented("cdiscpilotadam")


def test_pharmaverse(tmp_path):
    assert found(public.pharmaverse(tmp_path)) == documented("pharmaverseadam")


@pytest.mark.parametrize("area", ["metabolic", "neuro", "onco", "ophtha", "peds", "vaccine"])
def test_a_therapeutic_area(tmp_path, area):
    assert found(public.extension(tmp_path, area)) == documented("pharmaverseadam", area)
