"""The rules of the CDISC pilot study that are longer than a line of SQL."""

import polars as pl


def pooled_site(adsl: pl.DataFrame) -> pl.Expr:
    """SITEID, or 900 for a site with fewer than 3 subjects in any treatment group."""
    arms = adsl["TRT01P"].unique()
    smallest = pl.min_horizontal((pl.col("TRT01P") == arm).sum().over("SITEID") for arm in arms)
    return pl.when(smallest < 3).then(pl.lit("900")).otherwise("SITEID")


def official_layout(adadas: pl.DataFrame) -> pl.DataFrame:
    """Two habits of the SAS program behind the official dataset. Neither changes an analysed value.

    An LOCF total is dated by the latest total before its window, even one that was not analysed. And a total
    that is not analysed shows the last analysed one before it, as LOCF where the two differ.
    """
    total, analysed = pl.col("PARAMCD") == "ACTOT", pl.col("ANL01FL").is_not_null()
    carried = pl.col("DTYPE").is_not_null()

    def last(name: str, among: pl.Expr) -> pl.Expr:
        return pl.when(among).then(name).forward_fill().over("USUBJID", "PARAMCD")

    def replaced(names: list[str], where: pl.Expr, among: pl.Expr) -> list[pl.Expr]:
        return [pl.when(where).then(last(name, among)).otherwise(name).alias(name) for name in names]

    spare = total & ~analysed
    differs = spare & (pl.col("AVAL") != last("AVAL", analysed))
    return (
        adadas.sort("USUBJID", "PARAMCD", "AVISITN", "ADT")
        .with_columns(
            *replaced(["VISIT", "VISITNUM", "ADT", "ADY", "QSSEQ"], carried, among=~carried),
            *replaced(["AVAL", "CHG", "PCHG"], spare, among=analysed),
            DTYPE=pl.when(differs).then(pl.lit("LOCF")).otherwise("DTYPE"),
        )
        .with_columns(AWTDIFF=(pl.col("ADY") - pl.col("AWTARGET")).abs())
    )
