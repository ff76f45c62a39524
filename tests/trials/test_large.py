"""polars splits large frames into parts, so a large study must be tried too."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from adam.build import build
from adam.io import read_dataset
from tests.small import write_sdtm, write_spec
from tests.trials import test_counts
from tests.trials.generator import frames
from tests.trials.settings import POPULATIONS
from tests.trials.test_adam import DATASETS, drawn, spec

COPIES = 300


def pooled(frame, copies):
    suffixes = pl.DataFrame({"copy": [f"/{number:03}" for number in range(copies)]})
    return frame.join(suffixes, how="cross").with_columns(pl.col("USUBJID") + pl.col("copy")).drop("copy")


@pytest.mark.slow
def test_copies_of_the_subjects_have_the_same_records_and_multiply_each_count(tmp_path):
    domains, plan = drawn(9, subjects=20)
    study = f"reporting: {{populations: { {name: rule.text for name, rule in POPULATIONS.items()} }}}"
    small, large = tmp_path / "small", tmp_path / "large"
    for folder, copies in ((small, 1), (large, COPIES)):
        write_sdtm(
            folder / "sdtm", **{name: pooled(frame, copies) for name, frame in frames(domains).items()}
        )
        build(write_spec(folder / "spec", study, **spec(domains, plan)), out=folder / "adam")
    assert len(domains["EX"]) * COPIES > 2**14
    for name in DATASETS:
        one, many = (read_dataset(f / "adam" / f"{name.lower()}.xpt").frame for f in (small, large))
        wanted = pooled(one.with_columns(pl.col("USUBJID").str.head(-4)), COPIES)
        assert_frame_equal(many, wanted, check_row_order=False)

    displays = test_counts.drawn(test_counts.read(small), 9, "crossover", 16)
    for folder in (small, large):
        made = test_counts.make(folder, displays)
        assert made.exit_code == 0, made.output
    for name in displays:
        one, many = (
            {
                key: value
                for key, value in test_counts.results(f, name).items()
                if key[3] in ("N", "n", "count")
            }
            for f in (small, large)
        )
        assert many == {key: value and value * COPIES for key, value in one.items()}
