from tests.small import build_small


def test_adam_datasets_with_different_codelists_can_be_stacked(tmp_path):
    part = "builder: other\nlabel: Part\nsource: DM\nkeys: USUBJID\nkeep: [STUDYID, USUBJID]\n"
    kind = "variables: {KIND: {label: Kind, sql: \"'%s'\", codelist: [%s]}}"
    built = build_small(
        tmp_path,
        DM="USUBJID | ARM | ACTARM\n1 | A | A",
        adone=part + kind % ("X", "X"),
        adtwo=part + kind % ("Y", "Y"),
        adboth="builder: other\nlabel: Both\nsource: [ADONE, ADTWO]\nkeys: [USUBJID, KIND]",
    )
    assert built["ADBOTH"]["KIND"].to_list() == ["X", "Y"]


def test_a_parameter_computed_from_an_adam_source_keeps_its_subject_variables(tmp_path):
    built = build_small(
        tmp_path,
        study="core: [SEX]",
        DM="USUBJID | ARM | ACTARM | SEX\n1 | A | A | F",
        VS="USUBJID | VSTESTCD | VSDTC | VSSTRESN\n1 | HR | 2020-01-01 | 60\n1 | HR | 2020-01-02 | 70",
        advs="builder: advs\nbaseline: null",
        adpeak="builder: findings\nlabel: Peaks\nsource: ADVS\nbaseline: null\n"
        "parameters: {PEAK: {label: Peak, of: HR, by: [], summary: MAX(AVAL)}}",
    )
    assert built["ADPEAK"].filter(PARAMCD="PEAK").select("AVAL", "SEX", "TRTA").rows() == [(70, "F", "A")]


def test_a_subject_variable_that_one_source_lacks_comes_from_adsl(tmp_path):
    part = (
        "builder: other\nlabel: Part\nsource: DM\nkeys: USUBJID\nvariables: {PART: {label: Part, sql: "
        "'%s'}}\n"
    )
    built = build_small(
        tmp_path,
        DM="USUBJID | ARM | ACTARM | SEX\n1 | A | A | F",
        adone=part % 1 + "keep: [STUDYID, USUBJID, SEX]",
        adtwo=part % 2 + "keep: [STUDYID, USUBJID]",
        adboth="builder: other\nlabel: Both\nsource: [ADONE, ADTWO]\nkeys: [USUBJID, PART]",
    )
    assert built["ADBOTH"]["SEX"].to_list() == ["F", "F"]
