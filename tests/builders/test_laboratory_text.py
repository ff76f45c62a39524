"""Limits and ranges that are written as text, and grades that depend on fasting. Model-labelled."""

import polars as pl
import pytest

from adam.derive.ranges import limit_value
from tests.small import table


def lb(text):
    return table(text).with_columns(
        USUBJID=pl.lit("B"),
        LBTESTCD=pl.lit("GLUC"),
        LBSTRESU=pl.lit("mmol/L"),
        LBDTC=pl.format("2014-07-{}", pl.int_range(pl.len()) + 10),
    )


@pytest.mark.parametrize(
    ("text", "rule", "stated", "expected"),
    [
        (">170,000,000", "limit", None, 1.7e8),
        (">1.7E+08", "limit", None, 1.7e8),
        (">1.7E+08", "last_decimal", None, 1.8e8),
        ("<5e-3", "last_decimal", None, 0.004),
        ("<20 DETECTED", "half_limit", None, 10),
        ("<1,250", "limit", 1.25, 1.25),
        ("<0,050", "limit", None, 0.05),
    ],
)
def test_a_limit_in_a_result(text, rule, stated, expected):
    value = limit_value(pl.lit(text), rule, pl.lit(stated, pl.Float64))
    assert pl.select(value).item() == pytest.approx(expected)


def test_text_against_its_normal_range(made):
    results = lb("""
        LBSTRESC    | LBSTNRC           | LBNRIND | EXPECTED
        NEG         | NEGATIVE          |         | NORMAL
        Trace       | NEGATIVE          |         | ABNORMAL
        TRACE       | NEGATIVE to TRACE |         | NORMAL
        1+          | NEGATIVE-TRACE    |         | ABNORMAL
        TRACE       | NEGATIVE to 1+    |         | NORMAL
        REACTIVE    | NON-REACTIVE      |         | ABNORMAL
        AMBER       | YELLOW, AMBER     |         | NORMAL
        DARK YELLOW | YELLOW to AMBER   |         |
        6-10        | 0-5               | HIGH    | HIGH
        NOT DONE    | NEGATIVE          | NORMAL  |
        NEGATIVE    |                   |         |
    """)
    found = made(LB=results, adlb="builder: adlb")["ADLB"].sort("LBSEQ")
    assert found["ANRIND"].to_list() == results["EXPECTED"].to_list()


@pytest.mark.parametrize(("term", "unknown"), [("Hyperglycemia", "0"), ("Hyperglycemia (fasting)", "2")])
def test_the_low_grades_of_glucose_are_for_fasting_values(made, term, unknown):
    results = lb("LBSTRESN|LBSTNRHI|LBFAST\n7|6|Y\n9.5|6|Y\n9.5|6|N\n15|6|N\n9.5|6|")
    spec = f"builder: adlb\ntoxicity: {{criteria: ctcae4, high: {{GLUC: {term}}}}}"
    assert made(LB=results, adlb=spec)["ADLB"]["ATOXGRH"].to_list() == ["1", "2", "0", "3", unknown]
    assert made(LB=results.drop("LBFAST"), adlb=spec)["ADLB"]["ATOXGRH"][1] == unknown


@pytest.mark.parametrize(
    ("texts", "limits"),
    [
        (["<1,250", "<0,005", "<0,5"], [1.25, 0.005, 0.5]),
        (["<1,250", "3.5"], [1250, None]),
        (["<1,250", "1,875", ">10,000"], [None, None, 10000]),
    ],
)
def test_a_comma_in_a_limit_is_read_as_the_other_results_show(texts, limits):
    assert (
        pl.DataFrame({"X": texts}).select(limit_value(pl.col("X"), "limit")).to_series().to_list() == limits
    )


@pytest.mark.parametrize(
    ("text", "value", "kinds"),
    [("BLQ<(1.00)", 0.5, set()), ("BQL (<4)", 2, set()), ("~3 est", None, {"no-number"})],
)
def test_text_with_a_number_has_a_value_or_a_warning(made, warned, text, value, kinds):
    lb = "USUBJID|LBTESTCD|LBSTRESN|LBSTRESC|LBDTC\nA|X|3|3|2014-06-01\nB|X|3|3|2014-06-01\n"
    built = made(LB=f"{lb}B|X||{text}|2014-06-15", adlb="builder: adlb\nlimits: {below: half_limit}")
    assert (built["ADLB"]["AVAL"][-1], warned()) == (value, kinds)


def test_fragments_and_merged_lesions_complete_a_sum(made):
    rows = ["T1|1|10", "T2|1|20", "T1/T2|2|25", "T1.1|3|4", "T1.2|3|5", "T2|3|6", "T2|4|1"]
    tr = "USUBJID|TRTESTCD|TRLNKID|VISITNUM|TRSTRESN\n" + "\n".join(f"A|D|{row}" for row in rows)
    total = "{SUM: {label: Sum, of: D, by: [VISITNUM], summary: SUM(AVAL), incomplete: drop}}"
    spec = f"builder: findings\nlabel: T\nsource: TR\nbaseline: null\nparameters: {total}"
    assert made(TR=tr, adtr=spec)["ADTR"].filter(PARAMCD="SUM")["AVAL"].sort().to_list() == [15, 25, 30]


@pytest.mark.parametrize("name", ["LB_LOCAL", "LOCAL_LB"])
@pytest.mark.parametrize(("source", "kinds"), [("LB", {"file-not-read"}), ("[LB, {}]", set())])
def test_a_file_beside_its_domain_is_a_warning_until_it_is_read(made, warned, name, source, kinds):
    lb = "USUBJID|DOMAIN|LBSEQ|LBTESTCD|LBSTRESN|LBDTC\n{}|LB|1|X|3|2014-06-01"
    made(LB=lb.format("A"), **{name: lb.format("B")}, adlb=f"builder: adlb\nsource: {source.format(name)}")
    assert warned() == kinds


def test_a_new_lesion_is_not_lacking_before_it_appears(made):
    tr = "USUBJID|TRTESTCD|TRLNKID|VISITNUM|TRSTRESN\nA|D|T1|1|10\nA|D|T1|2|8\nA|D|NEW01|2|12"
    total = "{SUM: {label: Sum, of: D, by: [VISITNUM], summary: SUM(AVAL), incomplete: drop}}"
    spec = f"builder: findings\nlabel: T\nsource: TR\nbaseline: null\nparameters: {total}"
    assert made(TR=tr, adtr=spec)["ADTR"].filter(PARAMCD="SUM")["AVAL"].sort().to_list() == [10, 20]


@pytest.mark.parametrize(("answer", "kinds"), [("Not assessed", {"coded-no-result"}), ("Not at all", set())])
def test_a_number_for_no_answer_is_a_warning(made, warned, answer, kinds):
    qs = f"USUBJID|QSTESTCD|QSORRES|QSSTRESN|QSDTC\nA|CGI|{answer}|0|2014-06-01"
    made(QS=qs, adqs="builder: findings\nlabel: Q\nsource: QS")
    assert warned() == kinds


def test_an_identifier_of_each_specimen_makes_no_series(made, warned):
    rows = ["4|1|2014-06-01|S1", "5|2|2014-06-20T08:00|S2", "6|2|2014-06-20T09:00|S3"]
    lb = "USUBJID|LBTESTCD|LBSTRESN|VISITNUM|LBDTC|LBLNKID\n" + "\n".join(f"A|K|{row}" for row in rows)
    assert made(LB=lb, adlb="builder: adlb")["ADLB"]["BASE"].to_list() == [4, 4, 4]
    assert not warned()


def test_a_sum_of_both_sides_needs_both(made):
    mk = "USUBJID|MKTESTCD|MKLAT|VISITNUM|MKSTRESN\nA|G|LEFT|1|30\nA|G|RIGHT|1|32\nA|G|RIGHT|2|31"
    total = "{SUM: {label: Sum, of: G, by: [VISITNUM], summary: SUM(AVAL), incomplete: drop}}"
    spec = f"builder: findings\nlabel: T\nsource: MK\nbaseline: null\nparameters: {total}"
    assert made(MK=mk, admk=spec)["ADMK"].filter(PARAMCD="SUM")["AVAL"].to_list() == [62]


def test_the_last_usable_text_on_treatment_is_flagged(made):
    rows = ["TRACE|2014-06-12", "2+|2014-06-15", "POOR QUALITY SAMPLE|2014-06-17"]
    lb = "USUBJID|LBTESTCD|LBSTRESC|LBDTC\n" + "\n".join(f"A|PROT|{row}" for row in rows)
    found = made(LB=lb, adlb="builder: adlb\nadd: [ONTRTFL, LVOTFL]")["ADLB"]
    assert found.filter(LVOTFL="Y")["AVALC"].to_list() == ["2+"]
