"""Study 213224 as a whole. Its plan numbers no displays, so their list is tested against its sections."""

import re
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from adam.validate import check
from tlf.spec import load_displays

ROOT = Path(__file__).parents[2]
CONCENTRATIONS = [f"SP {value} umol/L" for value in (0.1, 0.3, 1, 3)]
CHALLENGES = ["Saline", "Histamine", *CONCENTRATIONS]
VISITS = {1: ["Challenge Visit 1"], 2: ["Challenge Visit 1", "Challenge Visit 2"]}
MEASURES = ["Area", "Longest Diameter", "Orthogonal Diameter"]


def named(pattern):
    return [pattern.format(measure) for measure in MEASURES]


def peaks(response):
    return named(f"Maximum {response} {{}} (mm") + named(f"Time to Maximum {response} {{}}")


# A section; its displays, as one for both parts or as part 1's and part 2's; and what each part must show.
ASKED = [
    ("4.2.1", "t-2.1 t-2.2", named("Wheal {}")),
    ("4.2.1", "f-2.1 f-2.2", named("Wheal {}")),
    ("4.2.1", "f-2.3 f-2.4", ["Wheal Area"]),
    ("4.2.1", "l-1 l-2", ["Wheal", "Flare", "Longest", "Orthogonal", "120 MIN"]),
    ("4.2.2", "t-2.3 t-2.4", ["Wheal Area AUC"]),
    ("4.2.2", "f-2.5 f-2.6", ["Wheal Area AUC"]),
    ("4.2.2", "t-2.5 t-2.6", ["Wheal Area AUC", "P(difference > 0)"]),
    ("4.2.2", "l-5 l-6", ["Wheal Area AUC", "R-hat", "MCSE/SD", "Trace", "Autocorrelation", "Residuals"]),
    ("4.2.3", "t-2.7 t-2.8", ["Wheal Area AUC", "Primary", "Wide"]),
    ("4.3.1", "t-2.9 t-2.10", peaks("Wheal")),
    ("4.3.1", "f-2.7 f-2.8", peaks("Wheal")),
    ("4.3.1", "t-2.11 t-2.12", [*named("Disappearance of Wheal {}"), ">120"]),
    ("4.3.1", "t-2.13 t-2.14", named("Flare {}")),
    ("4.3.1", "f-2.9 f-2.10", named("Flare {}")),
    ("4.3.1", "f-2.11 f-2.12", ["Flare Area"]),
    ("4.3.1", "t-2.15 t-2.16", ["Flare Area AUC"]),
    ("4.3.1", "f-2.13 f-2.14", ["Flare Area AUC"]),
    ("4.3.1", "t-2.21 t-2.22", peaks("Flare")),
    ("4.3.1", "f-2.15 f-2.16", peaks("Flare")),
    ("4.3.1", "t-2.23 t-2.24", [*named("Disappearance of Flare {}"), ">120"]),
    ("4.3.1", "l-3 l-4", ["Wheal", "Flare", "AUC", "Tmax", ">120"]),
    ("4.3.2", "t-2.17 t-2.18", ["Flare Area AUC", "P(difference > 0)"]),
    ("4.3.2", "t-2.19 t-2.20", ["Flare Area AUC", "Primary", "Wide"]),
    ("4.3.2", "l-7 l-8", ["Flare Area AUC", "R-hat", "MCSE/SD", "Trace", "Autocorrelation", "Residuals"]),
    *(
        ("4.4", f"- {name}", ["Histamine", *VISITS[2]])
        for name in ["t-2.25", "t-2.26", "f-2.17", "f-2.18", "l-9"]
    ),
    ("4.4", "- t-2.27", ["Maximum Histamine (ng/mL)", "Time to Maximum Histamine"]),
    ("4.5.1", "l-10", ["Location", "Laterality", "Direction", "(umol/L)", "(uL)", "(pmol)"]),
    ("4.5.2", "t-3.1", ["Nervous system disorders | Headache", "Severe"]),
    ("4.5.2", "t-3.2", ["Nervous system disorders | Headache"]),
    *(("4.5.2", f"t-3.{number}", ["Any event | Mild"]) for number in (3, 4)),
    *(("4.5.2", f"t-3.{number}", ["Any event"]) for number in (5, 6)),
    ("4.5.2", "t-3.7", ["Syncope", "Mild"]),
    ("4.5.2", "t-3.8", ["Syncope", "Events"]),
    ("4.5.2", "t-3.9", ["Hypersensitivity", "Fatal events", "Non-fatal events"]),
    ("4.5.2", "l-11", ["Headache"]),
    ("4.5.2.2", "l-12", ["COVID-19"]),
    ("4.5.2.3", "l-12", ["Left"]),
    ("4.5.3.1", "t-3.10", ["Creatinine", "Baseline", "Post-Challenge"]),
    ("4.5.3.1", "t-3.11", ["Hemoglobin", "Baseline", "Post-Challenge"]),
    ("4.5.3.1", "t-3.12", ["pH", "Specific Gravity"]),
    ("4.5.3.1", "t-3.13", ["Albumin", "Calcium", "Creatinine", "Glucose", "Potassium", "Sodium", "Carbon"]),
    ("4.5.3.1", "t-3.13", ["Alanine", "Aspartate", "Alkaline", "Bilirubin", "To Low", "To High"]),
    ("4.5.3.1", "t-3.14", ["Hematocrit", "Hemoglobin", "Platelets", "Leuko", "Neutrophils", "Lymphocytes"]),
    ("4.5.3.1", "- t-3.15", ["Potassium", "Hemoglobin", "To Low", "To High"]),
    ("4.5.3.1", "t-3.16", ["Urine Glucose", "Urine Protein", "Ketones", "Occult Blood"]),
    ("4.5.3.1", "t-3.17", ["Possible Hy's law"]),
    ("4.5.3.1", "l-13", ["Bilirubin"]),
    (
        "4.5.3.2",
        "t-3.18",
        ["Systolic", "Diastolic", "Heart Rate", "Respiratory", "Height", "Weight", "Body Mass"],
    ),
    ("4.5.3.2", "t-3.19", ["Systolic", "Diastolic", "Heart Rate", "To Low", "To High"]),
    ("4.5.3.2", "t-3.20", ["Systolic", "Diastolic", "Heart rate", "Decrease", "Increase"]),
    ("4.5.3.3", "t-3.21", ["Screening | 3", "post-challenge | 1", "not clinically significant"]),
    ("4.5.3.3", "t-3.22", ["QTcF", "Baseline", "Post-Challenge"]),
    ("4.5.3.3", "t-3.23", ["QTcF", "PR Interval", "QRS"]),
    ("4.5.3.3", "t-3.24", ["Increase to >450"]),
    ("4.5.3.3", "t-3.25", [">60"]),
    ("4.5.3.3", "l-14", ["Measurement", "Mean"]),
    ("6.1.1", "t-1.1", ["Screen failure"]),
    ("6.1.1", "t-1.2", ["Screened", "Enrolled", "Safety"]),
    ("6.1.1", "t-1.3", ["Completed", "Withdrawn | "]),
    ("6.1.1", "t-1.4", ["Completed", "Discontinued early | "]),
    ("6.1.2", "t-1.5", ["Age (years)", "Race", "Ethnicity", "Sex", "Height", "Weight", "Body mass"]),
    ("6.1.2", "t-1.6", ["18-64", "65-84", ">=85"]),
    ("6.1.2", "t-1.7", ["ASIAN & WHITE"]),
    *(("6.1.2", name, ["Any condition"]) for name in ("t-1.8", "t-1.9")),
    ("6.1.3", "t-1.10", ["Any important deviation"]),
    ("6.1.4", "t-1.11", ["AMOXICILLIN"]),
    ("6.1.4", "t-1.12", [" + "]),
]
NOT_APPLICABLE = {"4.5.2.1", "6.1.5", "6.1.6"}
# The simulator gives part 1 no related serious event and no COVID-19.
EMPTY = {("t-3.9", 1), ("l-12", 1)}


def by_part(names):
    names = names.split()
    return [(name, part) for part, name in enumerate(names * (3 - len(names)), 1) if name != "-"]


@pytest.fixture(scope="module")
def built(study):
    return study("213224")


def test_the_list_has_what_the_sections_ask_and_no_more():
    displays = {display.id: display for display in load_displays(ROOT / "specs" / "213224")}
    assert set(displays) == {name for _, names, _ in ASKED for name, _ in by_part(names)}
    for section, names, _ in ASKED:
        for name, part in by_part(names):
            options = displays[name].options
            assert f"PART = '{part}'" in options.subjects if " " in names else "PART" in options.page_by, name
            if section.startswith("6.1"):
                assert options.population == ("Screened" if name in ("t-1.1", "t-1.2") else "Enrolled")
            else:
                assert options.population == "Safety" + " (Complete Cases)" * (options.shell == "bayes")


def test_no_section_of_the_plan_is_passed_over(reference):
    text = (reference.parent / "plans" / "213224.txt").read_text(encoding="utf-8")
    headings = set(re.findall(r"^((?:4\.[2-5]|6\.1)(?:\.\d)*)\. ", text, re.MULTILINE))
    handled = {section for section, *_ in ASKED} | NOT_APPLICABLE
    assert handled <= headings
    innermost = {one for one in headings if not any(other.startswith(f"{one}.") for other in headings)}
    # 4.2.2 and 4.3.2 describe one analysis each, under several headings.
    assert {re.sub(r"^(4\.[23]\.2)\.\d$", r"\1", one) for one in innermost} <= handled


def shown(built, name, part, shared):
    """A part's text: the results of a table or figure, or the RTF of a listing."""
    if name.startswith("l-"):
        text = (built.tlf / f"{name}.rtf").read_text(encoding="ascii")
        pages = re.split(r"Part: (\d)", text)
        return (
            "".join(t for p, t in zip(pages[1::2], pages[2::2], strict=True) if p == str(part))
            if shared
            else text
        )
    results = built.results(name)
    results = results.filter(pl.col("PAGE").str.starts_with(str(part))) if shared else results
    return results.filter(pl.col("STAT") != "N").write_csv(quote_style="never")


@pytest.mark.slow
def test_each_part_shows_what_its_section_asks(built):
    missing = [
        (name, part, words)
        for _, names, wanted in ASKED
        for name, part in by_part(names)
        if (name, part) not in EMPTY
        for text in [shown(built, name, part, shared=" " not in names)]
        for words in wanted
        if words not in text
    ]
    assert missing == []


@pytest.mark.slow
def test_a_display_is_empty_only_on_purpose(built):
    empty = set()
    for path in built.tlf.glob("[tfl]-*.rtf"):
        for before in re.split("No data to report|No results", path.read_text(encoding="ascii"))[:-1]:
            empty.add((path.stem, int(["0", *re.findall(r"Part: (\d)", before)][-1])))
    assert empty == EMPTY


@pytest.mark.slow
def test_every_challenge_is_summarised_at_every_visit(built):
    for first, part in product((1, 3, 9, 11, 13, 15, 21, 23), VISITS):
        counts = built.results(f"t-2.{first + part - 1}").filter(pl.col("VALUE") > 0, STAT="n")
        visit = pl.concat_str("PAGE", "ROW").str.extract(r"(Challenge Visit \d)")
        assert set(counts.select(visit, "GROUP").rows()) == set(product(VISITS[part], CHALLENGES))


@pytest.mark.slow
def test_the_datasets_conform(built):
    assert check(built.adam, built.sdtm) == []


@pytest.mark.slow
def test_the_simulators_awkward_cases(built):
    def short(frame):
        return frame.with_columns(pl.col("USUBJID").str.slice(-3))

    auc = short(built.frame("ADEFF")).filter(pl.col("AVAL").is_null(), PARAMCD="WHLAUC")
    assert set(auc.select("USUBJID", "CHALL").rows()) == {
        ("107", "SP 1 umol/L"),
        ("108", "SP 0.3 umol/L"),
        ("112", "Saline"),
        ("112", "Histamine"),
        ("211", "SP 1 umol/L"),
        ("212", "SP 3 umol/L"),
    }
    assert set(short(built.frame("ADLB")).filter(HYLAWFL="Y")["USUBJID"]) == {"103", "202", "209"}
    assert built.results("t-3.17").filter(ROW="Possible Hy's law", STAT="count")["VALUE"].to_list() == [1, 2]
    incomplete = short(built.frame("ADSL")).filter(ENRLFL="Y", COMPLFL="N")
    assert set(incomplete["USUBJID"]) == {"112", "218", "219", "220"}
    # Participant 211 is high at one visit and low at the other.
    moves = built.results("t-3.15").filter(
        pl.col("ROW").str.contains("^Potassium.*To (Low|High)"), STAT="count"
    )
    assert moves["VALUE"].to_list() == [1, 1]


@pytest.mark.slow
def test_every_model_converges(built):
    for number in (7, 8, 19, 20):
        assert built.results(f"t-2.{number}").filter(STAT="converged")["VALUE"].to_list() == [1, 1, 1]


@pytest.mark.slow
@pytest.mark.parametrize(("code", "display"), [("WHLAUC", "t-2.7"), ("FLRAUC", "t-2.19")])
@pytest.mark.parametrize(("priors", "rate"), [("Primary", 0.1), ("Wide SD", 1e-5)])
def test_part_1_agrees_with_the_posterior_by_quadrature(built, code, display, priors, rate):
    """With flat priors, the coefficients are normal around least squares for each value of the SD."""
    data = built.frame("ADEFF").filter(pl.col("CHALL").is_in(CONCENTRATIONS), PART="1", PARAMCD=code)
    data = data.drop_nulls(["AVAL", "BASE"])
    x = np.column_stack([*((data["CHALL"] == name).to_numpy() for name in CONCENTRATIONS), data["BASE"]])
    beta, squares, *_ = np.linalg.lstsq(x, data["AVAL"].to_numpy())
    sd = np.linspace(10, 2e5, 200_000)
    log_density = (1 - (len(x) - len(beta))) * np.log(sd) - squares / (2 * sd**2) - rate * sd
    variance = np.average(sd**2, weights=np.exp(log_density - log_density.max()))
    covariance = variance * np.linalg.inv(x.T @ x)
    results = built.results(display).filter(pl.col("PAGE").str.ends_with(priors))
    for low, high in pairwise(range(4)):
        contrast = np.eye(5)[high] - np.eye(5)[low]
        spread = np.sqrt(contrast @ covariance @ contrast)
        row = results.filter(ROW=f"vs {CONCENTRATIONS[low]}", GROUP=CONCENTRATIONS[high])
        found = dict(row.select("STAT", "VALUE").rows())
        # Four times the Monte Carlo error that the plan allows.
        assert found["median"] == pytest.approx(contrast @ beta, abs=0.04 * spread)
        assert found["sd"] == pytest.approx(spread, rel=0.04)
