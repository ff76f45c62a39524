"""A dataset whose sources are several ADaM datasets."""

from tests.small import build_small


def test_a_variable_takes_the_values_of_every_source(tmp_path):
    def part(band):
        return f"{{builder: other, label: Part, source: DM, keys: USUBJID, variables: {{BAND: {band}}}}}"

    built = build_small(
        tmp_path,
        DM="USUBJID | ARM | ACTARM | RFSTDTC | RFENDTC\n1 | A | A | 2020-01-01 | 2020-01-02",
        adone=part("{label: Band, categories: {LOW: 'TRUE'}}"),
        adtwo=part("{label: Band, categories: {HIGH: 'TRUE'}}"),
        adboth="{builder: other, label: Both, source: [ADONE, ADTWO], keys: [USUBJID, BAND]}",
    )
    assert built["ADBOTH"]["BAND"].to_list() == ["HIGH", "LOW"]
