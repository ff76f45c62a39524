import shutil

import pytest

from tests.submit.support import Small


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """The small study, built and exported once. Tests only read it."""
    study = Small(tmp_path_factory.mktemp("submit"))
    study.create()
    study.result = study.export(dataset_json=True)
    return study


@pytest.fixture
def small(exported, tmp_path):
    """A copy of it to change."""
    shutil.copytree(exported.spec.parent, tmp_path / "study")
    return Small(tmp_path / "study")
