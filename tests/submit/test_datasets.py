import json

import jsonschema
import pandas as pd
import pytest

from adam.errors import AdamError
from adam.io import read_dataset
from adam.submit import datasets
from tests.submit.support import ASCII, assert_agrees, read_xpt


def test_the_files_agree_with_define_and_the_manifest(exported):
    assert_agrees(exported.out)


def test_text_is_as_wide_as_its_longest_value_in_any_dataset(exported):
    # The subject with NOT REPORTED is not in ADLB, whose spec gives RACE a length of 150.
    for name in ("adsl", "adlb"):
        assert read_xpt(exported.data / f"{name}.xpt")[1].variable_storage_width["RACE"] == 12


def test_only_mapped_text_differs_from_the_build(exported):
    built, submitted = (read_xpt(folder / "adlb.xpt")[0] for folder in (exported.adam, exported.data))
    assert set(submitted["AVALU"]) == {"umol/L", "mmol/L"}
    pd.testing.assert_frame_equal(built.replace("µ", "u", regex=True), submitted, check_exact=True)
    assert exported.manifest()["mapped_to_ascii"] == {"ADSL.AGEGR1": 1, "ADLB.PARAM": 4, "ADLB.AVALU": 4}
    assert "ADLB.AVALU: 4 values mapped to ASCII" in exported.result.notes


def test_text_outside_ascii_is_reported_in_every_dataset(small):
    small.settings()
    with pytest.raises(AdamError) as refusal:
        small.export()
    message = str(refusal.value)
    assert "ADLB.AVALU is not ASCII on 4 records: U+00B5 micro sign" in message
    assert "µmol/L" in message and "ADSL.AGEGR1 is not ASCII on 1 record" in message


def test_the_longest_mapping_wins(small):
    small.settings('ascii: {µ: u, µmol: micromol, "≥": ">="}')
    small.export()
    assert set(read_xpt(small.data / "adlb.xpt")[0]["AVALU"]) == {"micromol/L", "mmol/L"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("label: Note", "label: Né", "the label of ADSL.NOTE, 'Né', is not ASCII"),
        ("label: Note", "label: " + "x" * 37 + "§", "the label of NOTE takes 44 bytes"),
        ("'=1+1'", f"'{'§' * 30}'", "200"),
        ("'=1+1'", "'a\\tb'", "U\\+0009 a control character"),
        ("label: Note", 'label: Note, codelist: ["=1+1", é]', "a term of ADSL.NOTE, 'é', is not ASCII"),
    ],
)
def test_labels_terms_and_mapped_text_keep_to_the_limits(small, old, new, message):
    small.edit("datasets/adsl.yaml", old, new)
    small.settings('ascii: {µ: u, "≥": ">=", §: section}')
    small.build()
    with pytest.raises(AdamError, match=message):
        small.export()


def test_a_mapping_may_not_merge_keys(small):
    small.edit("datasets/adlb.yaml", "variables:", "keys: [USUBJID, KEY, VISITNUM]\nvariables:")
    key = "  KEY: {label: Key, sql: \"CASE WHEN PARAMCD = 'K' THEN 'u' ELSE 'µ' END\"}\n  THIRDS:"
    small.edit("datasets/adlb.yaml", "  THIRDS:", key)
    small.build()
    with pytest.raises(AdamError, match="gives records of ADLB the same keys"):
        small.export()


@pytest.mark.parametrize("line", ["ascii: {a: b}", "ascii: {µ: μ}", "acept: []", "results: [{display: t-2}]"])
def test_bad_settings_are_placed(small, line):
    small.settings(line)
    with pytest.raises(AdamError, match=r"study\.yaml:\d+: "):
        small.export()


def test_dataset_json_is_valid_and_has_the_same_bits(exported, reference):
    schema = json.loads((reference / "dataset-json" / "dataset.schema.json").read_bytes())
    content = json.loads((exported.data / "adlb.json").read_bytes())
    jsonschema.validate(content, schema)
    assert content["rows"][0][[column["name"] for column in content["columns"]].index("THIRDS")] == 2 / 3
    assert read_dataset(exported.data / "adlb.json").frame.equals(
        read_dataset(exported.data / "adlb.xpt").frame
    )
    assert [content["studyOID"], content["metaDataVersionOID"]] == exported.find(
        "//o:Study/@OID | //o:MetaDataVersion/@OID"
    )
    refs = exported.find(f"//o:ItemGroupDef[@OID='{content['itemGroupOID']}']/o:ItemRef")
    for column, ref in zip(content["columns"], refs, strict=True):
        (item,) = exported.find(f"//o:ItemDef[@OID='{column['itemOID']}']")
        assert (column["itemOID"], str(column.get("keySequence"))) == (
            ref.get("ItemOID"),
            str(ref.get("KeySequence")),
        )
        kind = column.get("targetDataType", column["dataType"])
        assert {"string": "text", "double": "float"}.get(kind, kind) == item.get("DataType")
        assert kind != "string" or column["length"] == int(item.get("Length"))


@pytest.mark.parametrize(("room", "subjects"), [(5, ["AAAA", "BBC"]), (3, ["AAA", "ABB", "C"])])
def test_a_large_dataset_is_also_split_between_subjects(small, monkeypatch, room, subjects):
    whole, meta = read_xpt(small.data / "adlb.xpt")
    header = (small.data / "adlb.xpt").read_bytes().index(b"HEADER RECORD*******OBS") + 80
    limit = header + sum(meta.variable_storage_width.values()) * room + 79
    monkeypatch.setattr(datasets, "MAX_BYTES", limit)
    small.export()
    paths = sorted((small.data / "split").glob("adlb*"))
    parts = [read_xpt(path) for path in paths]
    assert ["".join(frame["USUBJID"]) for frame, _ in parts] == subjects
    assert all(path.stat().st_size <= limit for path in paths)
    assert [part.table_name for _, part in parts] == [path.stem.upper() for path in paths]
    assert all(part.variable_storage_width == meta.variable_storage_width for _, part in parts)
    pd.testing.assert_frame_equal(pd.concat([frame for frame, _ in parts], ignore_index=True), whole)
    assert "split/adlb1.xpt, split/adlb2.xpt" in small.find("string(//def:CommentDef[@OID='COM.ADLB'])")
    assert_agrees(small.out)


def test_a_dataset_without_records_says_so(small):
    small.edit("datasets/adlb.yaml", "variables:", "final_where: AVAL < 0\nvariables:")
    small.settings(ASCII)
    small.build()
    small.export(dataset_json=True)
    assert small.find("//o:ItemGroupDef[@def:HasNoData='Yes']/@Name") == ["ADLB"]
    assert_agrees(small.out)
