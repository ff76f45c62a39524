"""The linear functions of a design's coefficients that give LS means, differences and type III tests."""

from itertools import combinations, pairwise, product

import numpy as np
import polars as pl

from adam.errors import AdamError, nearest
from tlf.stats.design import Design, independent_columns
from tlf.stats.formula import Term
from tlf.stats.inputs import Names, check_choice, check_free, names

_RESULTS = "n reference estimate se df lower upper t p estimable mean median sd probability threshold side"


def lsmeans(design: Design, factor: str, by: Names, weights: str) -> tuple[pl.DataFrame, np.ndarray]:
    """A row and a function for each level of `factor` within each of `by`. `n` counts the cell's records."""
    check_choice("weights", weights, ("equal", "observed"))
    fixed = [*(name for name in names(by) if name != factor), factor]
    for name in fixed:
        if name not in design.levels:
            numeric = name in design.formula.predictors
            raise AdamError(
                f"{name} is not a categorical variable of the model",
                remedy="List it in `classes`." if numeric else nearest(name, design.levels),
            )
    check_free(fixed, _RESULTS.split())
    cell, shape = design.cells(fixed)
    grid = dict(zip(fixed, np.indices(shape).reshape(len(shape), -1), strict=True))
    rows = pl.DataFrame([design.levels[name].gather(grid[name]) for name in [factor, *fixed[:-1]]])
    rows = rows.with_columns(n=pl.Series(np.bincount(cell, minlength=rows.height), dtype=pl.Int64))
    return rows, np.hstack([_term_weights(design, term, grid, weights) for term in design.formula.terms])


def _term_weights(design: Design, term: Term, grid: dict[str, np.ndarray], weights: str) -> np.ndarray:
    factors = design.factors(term)
    cell, shape = design.cells(factors)
    size = int(np.prod(shape))
    counts = np.bincount(cell, minlength=size) if weights == "observed" else np.ones(size)
    held = tuple(axis for axis, name in enumerate(factors) if name in grid)
    shares = counts.reshape(shape).sum(axis=held, keepdims=True) / counts.sum()
    block = np.tile(np.broadcast_to(shares, shape).ravel(), (len(next(iter(grid.values()))), 1))
    for axis in held:
        block *= grid[factors[axis]][:, None] == np.indices(shape)[axis].ravel()
    return block * design.covariate(term).mean()


def differences(
    design: Design, factor: str, by: Names, weights: str, reference: object, consecutive: bool
) -> tuple[pl.DataFrame, np.ndarray]:
    """Each level less `reference`; or less the level before it; or else less every level before it."""
    rows, functions = lsmeans(design, factor, by, weights)
    levels = design.levels[factor].to_list()
    places = range(len(levels))
    if reference is None:
        pairs = list(pairwise(places) if consecutive else combinations(places, 2))
    elif consecutive:
        raise AdamError("differences cannot be both consecutive and from a reference", remedy="Choose one.")
    elif reference in levels:
        pairs = [(levels.index(reference), place) for place in places if levels[place] != reference]
    else:
        raise AdamError(
            f"no analysed record has {factor} = {reference!r}",
            remedy=nearest(str(reference), map(str, levels)),
        )
    within = product(range(0, rows.height, len(levels)), pairs)
    base, other = np.array([(at + a, at + b) for at, (a, b) in within], dtype=np.int64).reshape(-1, 2).T
    labels = rows.drop("n")[other].insert_column(1, rows[factor].gather(base).alias("reference"))
    return labels, functions[other] - functions[base]


def type3(design: Design, place: int) -> np.ndarray:
    """SAS's type III hypothesis for a term, over the kept columns. It also holds with empty cells.

    Of the estimable functions that involve only the term and those that contain it, these are the ones
    orthogonal to all that involve only the containing terms.
    """
    terms = design.formula.terms
    own = design.term_of == place
    containing = np.array(
        [set(terms[place]) < set(term) <= {*terms[place], *design.levels} for term in terms]
    )[design.term_of]
    allowed = _null_rows(design.basis[:, ~(own | containing)]) @ design.basis
    higher = _null_rows(allowed[:, own]) @ allowed
    hypothesis = _null_rows(allowed @ higher.T) @ allowed
    # SAS's reduced form, on which Satterthwaite's degrees of freedom for several rows depend.
    columns = np.flatnonzero(own)
    leading = columns[independent_columns(hypothesis[:, columns], floor=1e-7)]
    return (np.linalg.solve(hypothesis[:, leading], hypothesis) * design.scale)[:, design.kept]


def _null_rows(matrix: np.ndarray) -> np.ndarray:
    """An orthonormal basis of the row vectors v with v @ matrix = 0."""
    if not matrix.size:
        return np.eye(len(matrix))
    left, values, _ = np.linalg.svd(matrix)
    return left[:, int((values > 1e-7).sum()) :].T
