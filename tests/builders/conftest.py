import json

import pytest

from tests.small import build_small

DM = """
USUBJID | ARM     | ACTARM  | AGE | SEX
A       | Placebo | Placebo | 50  | M
B       | Drug    | Drug    | 70  | F
"""
EX = """
USUBJID | EXTRT   | EXDOSE | EXDOSU | EXDOSFRQ | EXSTDTC          | EXENDTC
A       | PLACEBO | 0      | mg     | QD       | 2014-06-10T08:00 | 2014-06-19
B       | DRUG    | 10     | mg     | QD       | 2014-06-10T08:00 | 2014-06-19
"""


@pytest.fixture
def made(tmp_path):
    """Builds a study of two subjects, first dosed on 2014-06-10 at 08:00."""

    def build(**parts):
        return build_small(tmp_path, **{"DM": DM, "EX": EX} | parts)

    return build


@pytest.fixture
def warned(tmp_path):
    """The kinds of warning that the last build gave."""

    def kinds():
        datasets = json.loads((tmp_path / "adam" / "manifest.json").read_text())["datasets"]
        return {warning["kind"] for entry in datasets.values() for warning in entry["warnings"]}

    return kinds
