import shutil

import pytest

from tests.tlf_build.project import Project


@pytest.fixture(scope="session")
def first_build(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    Project(root).create().build("--format", "rtf,pdf,html")
    return root


@pytest.fixture
def built(first_build, tmp_path):
    """A project whose output is up to date in every format."""
    shutil.copytree(first_build, tmp_path, dirs_exist_ok=True)
    return Project(tmp_path)


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path).create()
