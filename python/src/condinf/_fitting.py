"""Fitting and comparing."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._diagnostics import warn_of
from ._fit import KEPT_TABLES, Fit, used_columns
from ._model import Clause, Model, source_of
from ._server import resident

# Above this many rows the residuals are fetched when they are first wanted.
EAGER_ROWS = 100_000


def fit(
    model: Model,
    data: pd.DataFrame | Mapping[str, Any],
    *,
    family: Clause = None,
    link: Clause = None,
    weights: Clause = None,
    zero_inflation: Clause = None,
    dispersion: Clause = None,
    method: str | None = None,
    threads: int | None = None,
) -> Fit:
    """Fits a model. Its warnings are raised as CondInfWarning, and kept in the result.

    model: a formula such as "y ~ x + (1 | g)", a list of them for a joint model, a model's text, or a .cim file.
    data: it takes the place of any `data` statement.
    family, link, weights, zero_inflation, dispersion: clauses of each formula's block, as in family="poisson" and
        zero_inflation="~ x". A list has one for each formula, or None.
    method: replaces the model's own, as in "laplace".
    threads: by default, all cores.
    """
    source = source_of(
        model, family=family, link=link, weights=weights, zero_inflation=zero_inflation, dispersion=dispersion
    )
    frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
    names = list(dict.fromkeys(map(str, frame.columns)))
    needs = resident.exchange({"ask": "columns", **source, "names": names}).checked().fields["result"]
    needed = [names[place] for place in needs["columns"]]
    columns = used_columns(frame, needed)
    columns.attrs = {"unused": [name for name in names if name not in needed]}

    request = {"model": needs["model"], "path": source["path"], "method": method, "threads": threads}
    wanted = ["text", "saved", *KEPT_TABLES, *(["fitted"] if len(frame) <= EAGER_ROWS else [])]
    reply = resident.exchange({"ask": "fit", **request, "with": wanted}, {"data": columns}).checked()
    warn_of(reply.diagnostics, reply.fields["converged"])
    return Fit(request, columns, reply, is_reshaped=needs["reshapes"])


def compare(method: str | None = None, /, **fits: Fit) -> pd.DataFrame:
    """Fits models again by one full likelihood, and tests each against the largest one that it contains.

    As in compare(small=first, large=second). The method is "laplace", "quadrature" or "ep".
    """
    if len(fits) < 2:
        raise ValueError("name at least two fits, as in compare(small=first, large=second)")
    models = [{"name": name, "table": name, "model": own._whole_model()} for name, own in fits.items()]
    tables = {name: own._data for name, own in fits.items()}
    reply = resident.exchange({"ask": "compare", "models": models, "method": method}, tables).checked()
    warn_of(reply.diagnostics, reply.fields["converged"])
    tests = reply.tables["likelihood_ratios"].astype({"larger": object}).set_index("larger")
    return reply.tables["fits"].set_index("name").join(tests.rename(columns={"smaller": "against"}))
