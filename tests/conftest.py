import os
from pathlib import Path

import polars as pl
import pytest
from hypothesis import settings

settings.register_profile("project", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("project")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def _filters_as_on_large_data():
    """polars 2.2 fails on a constant filter only from 16,384 rows, which our small studies never have."""
    plain, large = pl.DataFrame.filter, pl.DataFrame({"row": range(2**14)})

    def checked(frame, *predicates, **named):
        constant = all(isinstance(p, pl.Expr) and not p.meta.root_names() for p in predicates)
        if (
            predicates
            and constant
            and frame.height > 1
            and frame.select(pl.all_horizontal(predicates)).height == 1
        ):
            plain(large, *predicates)
        return plain(frame, *predicates, **named)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pl.DataFrame, "filter", checked)
        yield


@pytest.fixture(scope="session")
def reference():
    """The folder of outside reference data, which CI must have."""
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no reference data in ../shared/reference")
    return folder
