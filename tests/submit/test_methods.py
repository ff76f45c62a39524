"""Generated methods must say what was done, as reviewers read them in Define-XML."""

from tests.small import write_sdtm


def test_methods_name_only_what_a_reviewer_can_find(small):
    records = "from: LB, where: \"VISIT ~* 'base' OR VISITNUM = 2\""
    lookup = f"{{{records}, match: LBDT <= OWN_TRTSDT, summary: MAX(LBDT)}}"
    small.edit("datasets/adsl.yaml", "  NOTE:", f"  LASTDT: {{label: Last, lookup: {lookup}}}\n  NOTE:")
    small.edit("datasets/adsl.yaml", "[AGEGR1N]", "[AGEGR1N, SMOKER]")
    small.edit("datasets/adlb.yaml", "  RACE:", "  AVAL: LBSTRESN * 2\n  RACE:")
    write_sdtm(small.sdtm, SUPPDM="RDOMAIN|USUBJID|QNAM|QLABEL|QVAL\nDM|A|SMOKER|Smoker|Y")
    small.build()
    small.export()

    def words(oid):
        return small.find(f"string(//*[@OID='{oid}']/*/*)")

    assert words("MT.ADSL.LASTDT") == (
        "MAX(LBDT) over the LB records of the same USUBJID where VISIT matches the regular expression "
        "'base' (in any case) OR VISITNUM = 2, and where LBDT <= this record's TRTSDT. "
        "LBDT is the date of LBDTC, where it is complete."
    )
    assert words("COM.ADSL.SMOKER") == "QVAL of SUPPDM where QNAM is SMOKER."
    assert words("MT.ADLB.AVAL.K").startswith("By the method of AVAL")
    assert words("MT.ADLB.AVAL") == "LBSTRESN * 2."


def test_methods_cover_added_records_and_name_a_criterions_parameter(small):
    steps = """
records: [{add: last, order: ADT, dtype: LOV, visit: End, visit_number: 99, set: {THIRDS: 1}}]
criteria: {CRIT1: {label: High, parameter: K, when: AVAL > 5}}
variables:"""
    small.edit("datasets/adlb.yaml", "\nvariables:", steps)
    small.build()
    small.export()
    assert small.find("string(//*[@OID='MT.ADLB.THIRDS']/*/*)") == "2 / 3.0. On LOV records: 1."
    assert "On LOV records: 'End'." in small.find(
        "string(//*[@OID='MT.ADLB.AVISIT' or @OID='COM.ADLB.AVISIT'])"
    )
    assert "High for K: Y if AVAL > 5" in small.find("string(//*[@OID='MT.ADLB.CRIT1FL'])")
    assert "Where DTYPE is LOV" in small.find("string(//*[@OID='MT.ADLB.AVAL.K'])")
