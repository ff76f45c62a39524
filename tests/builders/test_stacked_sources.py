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
