import pytest

from adam.errors import AdamError
from tests.small import build_small

DM = "USUBJID | ARM | ACTARM\n1 | A | A"
VS = """
USUBJID | VSTESTCD | VISITNUM | VISIT | VSDTC      | VSSTRESN | VSPOS
1       | HR       | 1        | ONE   | 2020-01-01 | 60       | SUPINE
1       | HR       | 1        | ONE   | 2020-01-01 | 70       | STANDING
1       | HR       | 1        | ONE   | 2020-01-01 |          | SUPINE
1       | HR       | 2        | TWO   | 2020-01-02 | 80       | SUPINE
1       | HR       | 2        | TWO   | 2020-01-02 |          | STANDING
"""
SPEC = """
builder: advs
baseline: null
drop: ANL01FL
records: [{add: average, by: VISITNUM, summaries: {NREAD: %s, STANDFL: MAX(STANDFL)}}]
variables:
  NREAD: {label: Readings}
  STANDFL: {label: Standing Flag, when: VSPOS = 'STANDING'}
"""


def test_an_average_summarises_only_the_records_that_went_into_it(tmp_path):
    advs = build_small(tmp_path, DM=DM, VS=VS, advs=SPEC % "COUNT(AVAL)")["ADVS"]
    averages = advs.filter(DTYPE="AVERAGE").select("AVAL", "NREAD", "STANDFL")
    assert averages.rows() == [(65, 2, "Y"), (80, 1, None)]
    assert advs.filter(VSSEQ=2).select("NREAD", "STANDFL").row(0) == (None, "Y")


def test_a_summary_must_be_an_aggregate(tmp_path):
    with pytest.raises(AdamError, match="not an aggregate: AVAL"):
        build_small(tmp_path, DM=DM, VS=VS, advs=SPEC % "AVAL")


def test_a_summary_is_missing_where_nothing_was_averaged(tmp_path):
    spec = SPEC.replace("by: VISITNUM", "by: VISITNUM, at_least: 3") % "COUNT(AVAL)"
    assert build_small(tmp_path, DM=DM, VS=VS, advs=spec)["ADVS"]["NREAD"].to_list() == [None] * 5
