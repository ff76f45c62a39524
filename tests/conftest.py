import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("project", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("project")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference():
    """The folder of outside reference data, which CI must have."""
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no reference data in ../shared/reference")
    return folder
