import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml
from click.testing import CliRunner

from adam.cli import main
from adam.errors import AdamError
from adam.spec import datasets, findings, variables
from adam.spec.document import Document, Model
from adam.spec.load import MODELS, load_spec
from tests.small import write_spec

ROOT = Path(__file__).parents[2]
SPECS = sorted(path.parent for path in (ROOT / "specs").glob("*/study.yaml"))


def problems(folder):
    with pytest.raises(AdamError) as caught:
        load_spec(folder)
    return [str(problem).replace(f"{folder}/", "") for problem in caught.value.problems]


def test_one_run_reports_every_file_with_its_line(tmp_path):
    write_spec(tmp_path, adae="builder: adaee", adlb="builder: adlb\nbaseline:\n  tie: mean\nwhere: AVAL >")
    found = problems(tmp_path)
    assert found[0] == "datasets/adae.yaml:1: there is no builder adaee\n  Did you mean adae?"
    assert "datasets/adlb.yaml:3: unknown key tie\n  Did you mean ties?" in found
    assert any(text.startswith("datasets/adlb.yaml:4: where: not valid SQL") for text in found)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("builder: adlb\nwhere: a\nwhere: b", ":3: where is given twice"),
        ("builder: adlb\n\tlabel: x", ":2: not valid YAML"),
        ("builder: adlb\nvariables:\n  X: {sql: A, when: B}", ":3: .*only one of sql and when"),
        ("builder: adlb\nrecords:\n  - {add: locf}", ":3: .*needs `visits`"),
        ("builder: adlb\nparameters:\n  X: {label: x, sql: A, of: B}", "of cannot be used with sql"),
        ("builder: findings\nsource: QS", "label is required"),
        ("- a list", "builder is required"),
    ],
)
def test_mistakes(tmp_path, text, message):
    assert re.search(message, problems(write_spec(tmp_path, adlb=text))[0])


def test_a_later_version_is_refused(tmp_path):
    write_spec(tmp_path)
    (tmp_path / "study.yaml").write_text("spec_version: 2\nstudy: S\nnew_key: 1\n", encoding="utf-8")
    assert "spec_version is 2" in problems(tmp_path)[0]


def test_values_stay_as_typed(tmp_path):
    write_spec(tmp_path, adlb="builder: adlb\nplan: 5.10\nvariables:\n  X: {codelist: [NO, 001, 1e3]}")
    spec = load_spec(tmp_path).datasets["ADLB"].spec
    assert (spec.plan, spec.variables["X"].codelist) == ("5.10", ["NO", "001", "1e3"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    write_spec(tmp_path)
    (tmp_path / "datasets" / "adsl.yaml").write_bytes(
        "\r\nbuilder: adsl\r\nlabel: Sujets traités\r\n".encode(encoding)
    )
    assert load_spec(tmp_path).datasets["ADSL"].spec.label == "Sujets traités"


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 25))


@pytest.mark.parametrize(
    "text",
    [BOMB, "a: &a [*a]", "[" * 40 + "]" * 40, "[" * 5000 + "]" * 5000, "# " + "x" * 1_000_000],
    ids=range(5),
)
def test_limits(tmp_path, text):
    (tmp_path / "big.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(AdamError, match="over [12]|nesting depth"):
        Document.read(tmp_path / "big.yaml")


def as_json(path):
    # Editors read YAML 1.2, in which `on` is no boolean.
    text = re.sub(r"(?<=[ {])on:", "'on':", path.read_text(encoding="utf-8"))
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


def validator(kind):
    return jsonschema.Draft202012Validator(json.loads(CliRunner().invoke(main, ["schema", kind]).output))


def test_the_json_schemas_take_the_examples_and_refuse_a_wrong_key():
    study, dataset = validator("study"), validator("dataset")
    for spec in SPECS:
        study.validate(as_json(spec / "study.yaml"))
        for path in (spec / "datasets").glob("*.yaml"):
            dataset.validate(as_json(path))
    assert not dataset.is_valid({"builder": "adae", "windows": {}})
    assert not dataset.is_valid({"builder": "adlb", "baseline": {"ties": "first"}})


def test_the_docs_name_every_key_and_builder():
    text = "".join(
        (ROOT / "docs" / name).read_text(encoding="utf-8")
        for name in ("spec.md", "builders.md", "subjects.md")
    )
    words = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, flags=re.S))))
    models = [
        m
        for module in (datasets, findings, variables)
        for m in vars(module).values()
        if isinstance(m, type) and issubclass(m, Model)
    ]
    keys = {field.alias or name for model in models for name, field in model.model_fields.items()}
    assert (keys | set(MODELS)) - words == set()
