import openpyxl
import pytest
from lxml import html

from adam.errors import AdamError
from adam.submit.cdisc import write_define
from tests.submit.support import ASCII, assert_agrees

HOSTILE = "=SUM(A1) <script>alert(1)</script> & more"


def terms(study, variable):
    (oid,) = study.find(f"//o:ItemDef[@OID='IT.{variable}']/o:CodeListRef/@CodeListOID")
    return [
        (term.get("CodedValue"), "".join(term.itertext()).strip())
        for term in study.find(f"//*[@OID='{oid}']/*")
    ]


def test_origins_methods_and_plan_sections(exported):
    assert exported.find("string(//*[@OID='IT.ADSL.AGE']/def:Origin[@Type='Predecessor']/*/*)") == "DM.AGE"
    method = exported.find("string(//*[@OID='MT.ADSL.AGEGR1']/*/*)")
    assert "AGE < 65" in method and "'>=65'" in method and method.endswith("(Analysis plan: 6.10)")
    assert exported.find("string(//*[@OID='COM.ADSL.NOTE']/*/*)") == HOSTILE


def test_codelists_come_from_the_spec_and_give_codes_their_meaning(exported):
    assert terms(exported, "ADSL.AGEGR1") == [("<65", ""), (">=65", "")]
    assert terms(exported, "ADSL.AGEGR1N") == [("1", "<65"), ("2", ">=65")]
    assert terms(exported, "ADLB.PARAMCD") == [("CREAT", "Creatinine (umol/L)"), ("K", "Potassium (mmol/L)")]


def test_each_parameter_has_its_own_size_and_method(exported):
    def size(code):
        (item,) = exported.find(f"//*[@OID='IT.ADLB.AVAL.{code}']")
        return item.get("DataType"), item.get("Length"), item.get("SignificantDigits")

    assert (size("CREAT"), size("K")) == (("integer", "3", None), ("float", "3", "2"))
    assert "LB record with test code K" in exported.find("string(//*[@OID='MT.ADLB.AVAL.K'])")


def test_one_codelist_name_with_other_values_is_another_codelist(small):
    small.edit("datasets/adlb.yaml", "  RACE:", "  SIZE: {label: Size, categories: {Any: AVAL > 0}}\n  RACE:")
    small.edit(
        "datasets/adsl.yaml", "  NOTE:", "  SIZE: {label: Size, categories: {Adult: AGE > 17}}\n  NOTE:"
    )
    small.settings(ASCII, "accept: [{rule: SUBJ04, dataset: ADLB, reason: Meant.}]")
    small.build()
    small.export()
    assert (terms(small, "ADSL.SIZE"), terms(small, "ADLB.SIZE")) == ([("Adult", "")], [("Any", "")])


def test_dictionaries_and_the_guide(small):
    small.settings(ASCII, "dictionaries: {Races: {version: 1.10, variables: RACES}}", "guide: My Guide.pdf")
    with pytest.raises(
        AdamError, match="(?s)no PDF file.*no dataset has a variable RACES.*Did you mean RACE"
    ):
        small.export()
    (small.spec / "My Guide.pdf").write_bytes(b"%PDF-1.7")
    small.edit("study.yaml", "RACES", "RACE")
    small.export()
    assert small.find("//o:ExternalCodeList/@*") == ["Races", "1.10"]
    assert small.find("//def:leaf[@ID=//def:SupplementalDoc/*/@leafID]/@xlink:href") == ["adrg.pdf"]
    assert_agrees(small.out)


def test_an_invalid_document_is_not_written(exported, tmp_path):
    xml = (exported.data / "define.xml").read_bytes().replace(b'Type="Predecessor"', b'Type="Copied"')
    with pytest.raises(AdamError, match="would not be valid.*Copied"):
        write_define(xml, tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_page_shows_text_as_text(exported):
    page = html.parse(exported.data / "define.html").getroot()
    assert HOSTILE in page.body.text_content()
    assert not any("alert(1)" in script.text for script in page.iter("script"))


def test_the_workbook_has_the_same_metadata_as_text(exported):
    book = openpyxl.load_workbook(exported.out / "spec.xlsx")
    rows = list(book["Variables"].values)[1:]
    assert [f"IT.{row[0]}.{row[1]}" for row in rows] == exported.find("//o:ItemGroupDef/o:ItemRef/@ItemOID")
    assert [row[-1] for row in rows if row[1] == "AGEGR1"] == ["6.10"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == HOSTILE] == ["s"]
    assert [row[2] for row in book["Parameters"].values] == ["PARAMCD", "CREAT", "K"]
