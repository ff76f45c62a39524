"""A small study to export, and a reading of a submission that shares no code with the export."""

import hashlib
import json
import re
import textwrap
from collections import Counter

import pandas as pd
import pyreadstat
from lxml import etree

from adam.build import build
from adam.submit import export
from tests.small import write_sdtm, write_spec

NS = {
    "o": "http://www.cdisc.org/ns/odm/v1.3",
    "def": "http://www.cdisc.org/ns/def/v2.1",
    "arm": "http://www.cdisc.org/ns/arm/v1.0",
    "xlink": "http://www.w3.org/1999/xlink",
}
DM = """
USUBJID|SUBJID|SITEID|AGE|AGEU |SEX|RACE |ARM    |ACTARM |RFXSTDTC  |RFXENDTC
A      |1     |10    |50 |YEARS|M  |WHITE|Placebo|Placebo|2020-01-10|2020-02-10
B      |2     |10    |61 |YEARS|F  |ASIAN|Drug   |Drug   |2020-01-10|2020-02-10
C      |3     |11    |72 |YEARS|F  |WHITE|Drug   |       |          |
D      |4     |11    |40 |YEARS|F  |NOT REPORTED|Drug|     |          |
"""
LB = """
USUBJID|LBTESTCD|LBTEST    |LBSTRESN|LBSTRESU|VISITNUM|VISIT   |LBDTC
A      |CREAT   |Creatinine|80      |µmol/L  |1       |BASELINE|2020-01-09
A      |CREAT   |Creatinine|90      |µmol/L  |2       |WEEK 2  |2020-01-24
A      |K       |Potassium |4.25    |mmol/L  |1       |BASELINE|2020-01-09
A      |K       |Potassium |4.5     |mmol/L  |2       |WEEK 2  |2020-01-24
B      |CREAT   |Creatinine|100     |µmol/L  |1       |BASELINE|2020-01-09
B      |CREAT   |Creatinine|110     |µmol/L  |2       |WEEK 2  |2020-01-24
C      |K       |Potassium |5       |mmol/L  |1       |BASELINE|2020-01-09
"""
ADSL = """
builder: adsl
variables:
  NOTE: {label: Note, sql: "'=1+1'", method: "=SUM(A1) <script>alert(1)</script> & more"}
  AGEGR1: {categories: {"<65": AGE < 65, "≥65": AGE >= 65}, plan: "6.10"}
add: [AGEGR1N]
"""
ADLB = """
builder: adlb
variables:
  RACE: {length: 150}
  THIRDS: {label: Thirds, sql: 2 / 3.0}
"""
REPORTING = """
created: 2024-05-06
reporting:
  populations: {Safety: "SAFFL = 'Y'"}
  groups: {drug: {columns: {Drug: "TRT01A = 'Drug'"}, others: omit}}
  variants:
    sexes:
      - {title_suffix: in Men, subjects: "SEX = 'M'"}
      - {title_suffix: in Women, subjects: "SEX = 'F'"}
  defaults: {population: Safety}
"""
DISPLAYS = """
defaults: {dataset: ADLB, shell: summary}
displays:
  - {id: [t-1.1, t-1.2], title: Chemistry, where: VISITNUM > 1, for_each: sexes}
  - {id: t-2, title: Either, where: "VISITNUM = 1 AND (AVAL > BASE OR ABLFL = 'Y')"}
  - {id: t-3, title: Computed, variables: {HIGH: AVAL * 2}, where: HIGH > 100}
  - {id: t-4, title: Drug only, groups: drug, where: "AGEGR1 <> '≥65' AND PARAMCD = 'CREAT'"}
"""
ASCII = 'ascii: {µ: u, "≥": ">="}'


class Small:
    def __init__(self, folder):
        self.spec, self.adam, self.out = folder / "spec", folder / "adam", folder / "out"
        self.sdtm = folder / "sdtm"
        self.root = self.out / "m5/datasets/s/analysis/adam"
        self.data = self.root / "datasets"

    def create(self):
        write_sdtm(self.sdtm, DM=DM, LB=LB)
        write_spec(self.spec, REPORTING, derive='"""In µmol."""\n', adsl=ADSL, adlb=ADLB)
        (self.spec / "displays").mkdir()
        (self.spec / "displays" / "Lab Tables_1.yaml").write_text(DISPLAYS, encoding="utf-8")
        self.settings(ASCII)
        self.build()

    def build(self, **options):
        build(self.spec, out=self.adam, **options)

    def settings(self, *lines):
        path = self.spec / "study.yaml"
        head = path.read_text(encoding="utf-8").partition("submission:")[0]
        section = "submission:\n" + textwrap.indent("\n".join(lines), "  ") + "\n"
        path.write_text(head + section * bool(lines), encoding="utf-8")

    def edit(self, file, old, new):
        text = (self.spec / file).read_text(encoding="utf-8")
        assert old in text
        (self.spec / file).write_text(text.replace(old, new), encoding="utf-8")

    def export(self, **options):
        return export(self.spec, adam=self.adam, out=self.out, **options)

    def find(self, path):
        return etree.parse(self.data / "define.xml").xpath(path, namespaces=NS)

    def manifest(self):
        return json.loads((self.out / "manifest.json").read_bytes())


def hashes(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files
    }


def read_xpt(path):
    return pyreadstat.read_xport(str(path), disable_datetime_conversion=True)


def range_checks(clause):
    return [
        (
            c.xpath("string(@def:ItemOID)", namespaces=NS).split(".")[-1],
            c.get("Comparator"),
            [v.text or "" for v in c],
        )
        for c in clause
    ]


def selected(frame, checks):
    """A where clause as SAS reads it: missing is blank, and below every number."""
    keep = pd.Series(True, index=frame.index)
    for name, comparator, values in checks:
        column = frame[name]
        if pd.api.types.is_numeric_dtype(column):
            column, values = column.fillna(-1e300), [float(value or -1e300) for value in values]
        if comparator in ("IN", "NOTIN"):
            keep &= column.isin(values) == (comparator == "IN")
        else:
            (value,) = values
            keep &= getattr(column, comparator.lower())(value)
    return keep


def assert_agrees(out):
    """Hold a submission to its manifest, the transport files to FDA's limits, and Define-XML to the files."""
    manifest = json.loads((out / "manifest.json").read_bytes())
    files = hashes(out)
    del files["manifest.json"]
    assert files == manifest["outputs"]
    for path in files:
        assert re.fullmatch(r"([a-z0-9-]+/)*[a-z0-9-]{1,60}\.[a-z]+", path)
    data = out / manifest["root"] / "datasets"
    assert all(path.read_bytes().isascii() for path in (data.parent / "programs").iterdir())
    define = etree.parse(data / "define.xml")

    def find(path, node=define):
        return node.xpath(path, namespaces=NS)

    assert max(Counter(find("//@OID | //@ID")).values()) == 1
    by_id = {node.get("OID") or node.get("ID"): node for node in find("//*[@OID or @ID]")}
    references = "//@*[(contains(name(), 'OID') and name() != 'OID' and name() != 'FileOID')]"
    used = {*find(references), *find("//@leafID | //@def:ArchiveLocationID")}
    assert used <= by_id.keys()
    assert {
        *find("//o:ItemDef/@OID | //o:CodeList/@OID | //o:MethodDef/@OID | //def:CommentDef/@OID")
    } <= used
    assert all((data / link).is_file() for link in find("//@xlink:href"))
    assert all(text.text and text.text.strip() for text in find("//o:TranslatedText"))
    groups = find("//o:ItemGroupDef")
    assert {group.get("Name").lower() for group in groups} == {path.stem for path in data.glob("*.xpt")}

    longest, widths = Counter(), {}
    for group in groups:
        name = group.get("Name")
        frame, meta = read_xpt(data / f"{name.lower()}.xpt")
        assert (meta.table_name, meta.file_label) == (name, find("string(o:Description/*)", group))
        refs = find("o:ItemRef", group)
        assert [by_id[ref.get("ItemOID")].get("Name") for ref in refs] == list(frame.columns)
        keys = [by_id[ref.get("ItemOID")].get("Name") for ref in refs if ref.get("KeySequence")]
        assert not frame.duplicated(keys).any()
        for ref in refs:
            item = by_id[ref.get("ItemOID")]
            variable, label = item.get("Name"), find("string(o:Description/*)", item)
            assert label == meta.column_names_to_labels[variable] and label.isascii() and len(label) <= 40
            format = meta.original_variable_types[variable] or ""
            assert find("string(@def:DisplayFormat)", item).rstrip(".") == format.rstrip(".")
            assert (find("string(def:Origin/@Type)", item) == "Derived") == bool(ref.get("MethodOID"))
            values = _assert_values(item, frame[variable], by_id)
            assert (find("string(@def:HasNoData)", ref) == "Yes") == (not values)
            if item.get("DataType") == "text":
                assert int(item.get("Length")) == meta.variable_storage_width[variable] <= 200
                longest[variable] = max(1, longest[variable], *map(len, values))
                widths[name, variable] = int(item.get("Length"))
            for oid in find("def:ValueListRef/@ValueListOID", item):
                covered = 0
                for part in by_id[oid]:
                    chosen = selected(frame, range_checks(by_id[part[0].get("WhereClauseOID")]))
                    assert _assert_values(by_id[part.get("ItemOID")], frame[variable][chosen], by_id)
                    covered = covered + chosen
                assert (covered[frame[variable].isin(values)] == 1).all()
    assert widths == {key: longest[key[1]] for key in widths}


def _assert_values(item, column, by_id):
    values = set(column.dropna().unique()) - {""}
    text = item.get("DataType") == "text"
    assert text != pd.api.types.is_numeric_dtype(column) or column.empty, item.get("OID")
    if text:
        assert all(value.isascii() and len(value) <= int(item.get("Length")) for value in values)
    elif item.get("DataType") == "integer":
        assert all(value % 1 == 0 and abs(value) < 10 ** int(item.get("Length")) for value in values)
    for oid in item.xpath("o:CodeListRef/@CodeListOID", namespaces=NS):
        if terms := by_id[oid].xpath("*/@CodedValue"):
            assert values <= set(terms if text else map(float, terms)), oid
    return values
