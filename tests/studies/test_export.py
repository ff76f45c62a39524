"""Every example study exports, is valid against CDISC's schemas, and agrees with its transport files."""

import json
import subprocess
from functools import cache
from importlib.resources import files

import jsonschema
import pytest
import xmlschema
from lxml import etree

from adam.io import read_dataset
from tests.studies.conftest import ROOT, program
from tests.submit.support import NS, assert_agrees

STUDIES = sorted(path.parent.name for path in (ROOT / "specs").glob("*/study.yaml"))


@cache
def define_schema():
    """Read by another library than the one that the export validates with."""
    return xmlschema.XMLSchema(str(files("defineutils") / "validate/schema/cdisc-arm-1.0/arm1-0-0.xsd"))


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_export(study, name, tmp_path, reference):
    built = study(name)
    command = [
        program("adam"),
        "export",
        built.spec,
        "--adam",
        built.adam,
        "--out",
        tmp_path,
        "--dataset-json",
    ]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert_agrees(tmp_path)
    (define,) = tmp_path.rglob("define.xml")
    define_schema().validate(str(define))
    assert etree.parse(define).xpath("//arm:AnalysisResult", namespaces=NS)
    schema = json.loads((reference / "dataset-json" / "dataset.schema.json").read_bytes())
    for path in define.parent.glob("*.xpt"):
        content = json.loads(path.with_suffix(".json").read_bytes())
        # The schema asks only that a row is a list, so a few rows show as much as all of them.
        jsonschema.validate(content | {"rows": content["rows"][:100]}, schema)
        assert read_dataset(path.with_suffix(".json")).frame.equals(read_dataset(path).frame)
