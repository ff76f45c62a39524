"""`reporting.deliverables` lists displays by id."""

import pytest

from adam.errors import AdamError
from tlf.spec.load import load_displays


def load(folder, deliverables):
    (folder / "displays").mkdir()
    study = f"""\
spec_version: 1
study: S
sdtm: {{path: sdtm}}
reporting:
  populations: {{All: "TRUE"}}
  defaults: {{population: All, shell: overview, title: Age, rows: AGE}}
  deliverables: {deliverables}
"""
    (folder / "study.yaml").write_text(study, encoding="utf-8")
    displays = "displays: [{id: t-1, deliverables: final}, {id: t-2}, {id: t-3}]"
    (folder / "displays" / "all.yaml").write_text(displays, encoding="utf-8")
    return {display.id: display.deliverables for display in load_displays(folder)}


def test_the_lists_add_to_a_displays_own(tmp_path):
    found = load(tmp_path, "{interim: [t-1, t-2], final: t-1}")
    assert found == {"t-1": ["final", "interim"], "t-2": ["interim"], "t-3": []}


def test_an_unknown_id_is_refused(tmp_path):
    with pytest.raises(AdamError, match="there is no display t-4") as raised:
        load(tmp_path, "{interim: [t-1, t-4]}")
    assert "study.yaml:7" in str(raised.value)
