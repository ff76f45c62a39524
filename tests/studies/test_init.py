"""`adam init` on each example study's SDTM, as if we had never seen it."""

import pytest

from tests.commands.test_init import errors, started

pytestmark = pytest.mark.slow
SAFETY = {"t-1.1", "t-1.2", "t-2.1", "t-2.2", "t-2.3", "t-3.1", "t-4.1", "t-4.2"}


@pytest.mark.parametrize("name", ["cdiscpilot01", "pharmaverse", "200630", "207654", "213224", "206243"])
def test_a_first_spec_gives_valid_adam_and_a_safety_package(study, tmp_path, name):
    said, frames, results = started(tmp_path, study(name).sdtm)
    assert "does not build" not in said
    assert {"ADSL", "ADAE", "ADCM", "ADMH", "ADEX", "ADLB", "ADVS"} <= set(frames)
    assert {display for display, rows in results.items() if rows.height} >= SAFETY
    serious = frames["ADAE"].filter(AESER="Y", TRTEMFL="Y")
    assert results["t-2.4"].is_empty() == serious.is_empty()
    assert errors(tmp_path, study(name).sdtm) == []
