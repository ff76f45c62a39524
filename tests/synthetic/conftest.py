from functools import cache

import pytest

from adam.io import Sdtm
from data.synthetic import write


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The folder of a study's SDTM, written once."""

    @cache
    def folder(study):
        path = tmp_path_factory.mktemp(study)
        write(study, path)
        return path

    return folder


@pytest.fixture(scope="session")
def load(written):
    """A study's domain with its supplemental qualifiers, and with SUBJID for short."""

    @cache
    def frame(study, domain):
        records = Sdtm(written(study)).load(domain).frame
        return records if domain == "TS" else records.with_columns(SUBJID=records["USUBJID"].str.slice(7))

    return frame
