import pickle
import subprocess
import sys

import jsonschema
import pytest
import yaml

from adam.errors import AdamError
from tests.conftest import ROOT
from tests.shells.study import STUDY, write_study
from tlf.spec import json_schema, load_displays

CROSSED = """\
defaults: {dataset: ADLB, footnotes: First.}
displays:
  - id: [t-3.9, t-3.10, t-3.1, t-3.2]
    shell: summary
    where: AVAL > 0
    variants:
      - {title: Values}
      - {title: Changes, value: CHG, where: BASE > 0, footnotes: Second.}
    for_each: sexes
  - shell: listing
    columns: AVAL
    variants: [{id: l-2}, {id: [l-10, l-1], for_each: sexes}]
"""


def load(folder, text, study=STUDY):
    write_study(folder, text, study)
    return load_displays(folder)


def test_variants_cross_and_displays_come_in_order_of_number(tmp_path):
    displays = load(tmp_path, CROSSED)
    assert [(display.number, display.title) for display in displays] == [
        ("Table 3.1", "Changes in Women"),
        ("Table 3.2", "Changes in Men"),
        ("Table 3.9", "Values in Women"),
        ("Table 3.10", "Values in Men"),
        ("Listing 1", "A Title in Men"),
        ("Listing 2", "A Title"),
        ("Listing 10", "A Title in Women"),
    ]
    options = displays[1].options
    assert (options.where, options.subjects) == (["AVAL > 0", "BASE > 0"], ["SEX = 'M'"])
    assert [note.text for note in options.footnotes] == ["First.", "Second."]
    assert pickle.loads(pickle.dumps(displays)) == displays


def test_the_fingerprint_follows_the_content_and_not_the_line(tmp_path):
    first = load(tmp_path, CROSSED)[0].fingerprint()
    assert load(tmp_path, "\n\n" + CROSSED)[0].fingerprint() == first
    assert load(tmp_path, CROSSED.replace("CHG", "PCHG"))[0].fingerprint() != first
    for old, new in [("SAFFL", "ITTFL"), ("arms: {by: TRT01A", "arms: {by: TRT01P"), ("TINY", "OTHER")]:
        assert load(tmp_path, CROSSED, STUDY.replace(old, new))[0].fingerprint() != first


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("value: CHG", "valeu: CHG", 8, "Did you mean value"),
        ("BASE > 0", "BASE >", 8, "not valid SQL"),
        ("AVAL > 0", "AVAL >", 5, "not valid SQL"),
        ("shell: summary", "shell: sumary", 4, "Did you mean summary"),
        ("t-3.9, ", "", 3, "make 4 displays, and id names 3"),
        ("t-3.9", "t-3.1", 3, "t-3.1 is also the id"),
        ("l-2", "../l-2", 12, "id: "),
        ("{id: l-2}", "{title: X}", 12, "id is required"),
        ("    for_each: sexes", "    for_each: sex", 9, "Did you mean sexes"),
        ("{title: Values}", "{population: Safe}", 7, "Did you mean Safety"),
        ("{title: Values}", "{groups: arm}", 7, "Did you mean arms"),
        ("{title: Values}", "{groups: {bye: X}}", 7, "Did you mean by"),
        ("{title: Values}", "Values", 7, "mapping"),
        ("    columns: AVAL\n", "", 10, "columns is required"),
    ],
)
def test_a_fault_is_reported_once_on_its_own_line(tmp_path, old, new, line, message):
    with pytest.raises(AdamError, match=message) as caught:
        load(tmp_path, CROSSED.replace(old, new))
    assert [problem.where for problem in caught.value.problems] == [
        f"{tmp_path / 'displays' / 'all.yaml'}:{line}"
    ]


def test_a_fault_in_a_named_variant_is_reported_in_study_yaml(tmp_path):
    with pytest.raises(AdamError, match=r"study.yaml:11: unknown key subject\b"):
        load(tmp_path, CROSSED, STUDY.replace("in Men, subjects", "in Men, subject"))


def test_loading_imports_no_heavy_library(tmp_path):
    write_study(tmp_path, CROSSED)
    code = (
        "import sys, pathlib, tlf.spec; tlf.spec.load_displays(pathlib.Path(sys.argv[1]));"
        "print([name for name in ('matplotlib', 'scipy', 'statsmodels', 'pymc') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, check=True, cwd=ROOT)
    assert done.stdout.strip() == b"[]"


def test_the_schema_accepts_real_specs_and_refuses_an_unknown_key():
    validator = jsonschema.Draft202012Validator(json_schema())
    validator.validate(yaml.safe_load(CROSSED))
    for study in ("cdiscpilot01", "pharmaverse"):
        for path in (ROOT / "specs" / study / "displays").glob("*.yaml"):
            validator.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
    assert not validator.is_valid(yaml.safe_load(CROSSED.replace("where: AVAL", "columns: AVAL")))
