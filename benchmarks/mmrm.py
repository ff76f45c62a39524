"""Time an unstructured MMRM with Kenward-Roger LS means: `python -m benchmarks.mmrm [bcva_data.csv]`.

The data is `bcva` from R's mmrm package: 1,000 subjects and 10 visits.
"""

import sys
from pathlib import Path
from statistics import median
from time import perf_counter

import polars as pl

from tlf import stats

BCVA = Path(__file__).parents[2] / "shared" / "reference" / "mmrm" / "bcva_data.csv"
REPEATS = 5


def analyse(data: pl.DataFrame) -> tuple[float, float]:
    """The seconds taken, and the -2 log-likelihood reached."""
    start = perf_counter()
    fit = stats.mmrm(data, "BCVA_CHG ~ BCVA_BL + RACE + ARMCD * AVISIT", subject="USUBJID", visit="AVISIT")
    fit.lsmeans("ARMCD", by="AVISIT")
    fit.differences("ARMCD", reference="CTL", by="AVISIT")
    return perf_counter() - start, fit.fit_statistics["value"][0]


def main() -> None:
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else BCVA
    if not path.is_file():
        sys.exit(f"{path} is missing. Give the path of the bcva data as a CSV file.")
    data = pl.read_csv(path)
    first, objective = analyse(data)
    print(f"{data.height} records, -2 residual log-likelihood {objective:.4f}")
    print(f"first fit, with imports: {first:.2f} s")
    print(f"median of {REPEATS} more: {median(analyse(data)[0] for _ in range(REPEATS)):.2f} s")


if __name__ == "__main__":
    main()
