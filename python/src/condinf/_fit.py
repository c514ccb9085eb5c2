"""A fitted model, and the questions to it."""

import html
import json
import math
import os
import tempfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ._diagnostics import NOT_CONVERGED, CondInfError, Diagnostic, warn_of
from ._protocol import Reply
from ._server import resident

KEPT_TABLES = ("coefficients", "coefficient_covariances", "parameters", "covariances", "levels")
QUESTIONS_OF_ROWS = ("tables", "diagnose", "graph", "report", "simulate")


def used_columns(frame: pd.DataFrame, names: Collection[str]) -> pd.DataFrame:
    places = [place for place, name in enumerate(frame.columns) if str(name) in names]
    columns = frame.iloc[:, places].rename(columns=str)
    if columns.columns.has_duplicates:
        raise ValueError(f"the data has two columns named `{columns.columns[columns.columns.duplicated()][0]}`")
    columns.attrs = {}
    return columns


class Summary(str):
    """The text that `cimc fit` prints. A prompt or a notebook shows it as it is."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self)}</pre>"


class Fit:
    """What `condinf.fit` returns. It needs no file or process, so pickle keeps it whole.

    The tables have the columns of those that `cimc fit --out` saves. A number that does not exist is NaN.
    """

    def __init__(self, request: dict[str, Any], data: pd.DataFrame, reply: Reply, is_reshaped: bool) -> None:
        self._request = request
        self._data = data
        self._is_reshaped = is_reshaped
        self._name: str = reply.fields["fit"]
        self._text: str = reply.fields["text"]
        self._saved = reply.document
        self._tables = dict(reply.tables)
        #: The document of `cimc fit --format json`.
        self.result: dict[str, Any] = reply.fields["result"]
        self.warnings: tuple[Diagnostic, ...] = reply.diagnostics

    @property
    def converged(self) -> bool:
        return bool(self.result["converged"])

    @property
    def method(self) -> str:
        """The method that ran, never "auto"."""
        return str(self.result["method"])

    @property
    def log_likelihood(self) -> float:
        """Restricted if `result["reml"]` says so. The conditional method and PQL have none."""
        return self._figure("log_likelihood")

    @property
    def aic(self) -> float:
        return self._figure("aic")

    @property
    def bic(self) -> float:
        return self._figure("bic")

    @property
    def coefficients(self) -> pd.DataFrame:
        """The fixed effects, with their 95% intervals and tests."""
        return self._table("coefficients")

    @property
    def coefficient_covariances(self) -> pd.DataFrame:
        return self._table("coefficient_covariances")

    @property
    def parameters(self) -> pd.DataFrame:
        """Dispersions, shapes, and the parameters of mixtures."""
        return self._table("parameters")

    @property
    def covariances(self) -> pd.DataFrame:
        """Each cluster's covariances, standard deviations and correlations."""
        return self._table("covariances")

    @property
    def levels(self) -> pd.DataFrame:
        """Each level's predicted components."""
        return self._table("levels")

    @property
    def fitted(self) -> pd.DataFrame:
        """Fitted values and residuals of each response, under the index of the data."""
        if "fitted" not in self._tables:
            self._tables["fitted"] = self.ask("tables", **{"with": "fitted"})["fitted"]
        return self._indexed(self._table("fitted"), self._data)

    def summary(self) -> Summary:
        return Summary(self._text)

    def predict(
        self,
        data: pd.DataFrame | Mapping[str, Any] | None = None,
        *,
        target: Literal["known", "new", "typical", "average"] = "known",
        response: str | None = None,
        prediction_intervals: bool = False,
    ) -> pd.DataFrame:
        """A row for each response and row, under the index of the data. By default those are the fit's own."""
        rows = self._data if data is None else used_columns(pd.DataFrame(data), list(self._data.columns))
        options = {"for": target, "response": response, "prediction_intervals": prediction_intervals}
        return self._indexed(self._put("predict", options, rows).tables["predictions"], rows)

    def anova(self) -> pd.DataFrame:
        """Type III tests of each term, within and across responses."""
        return self.ask("anova")["terms"]

    def icc(self) -> pd.DataFrame:
        """Each cluster's share of each response's variance."""
        return self.ask("icc")["intraclass"]

    def means(
        self,
        *variables: str,
        by: str | Sequence[str] = (),
        at: Mapping[str, Any] | None = None,
        adjust: Literal["tukey", "holm", "bonferroni", "none"] = "tukey",
        response: str | None = None,
    ) -> dict[str, pd.DataFrame]:
        """The tables "means" and "contrasts"."""
        return self.ask("means", variables=variables, by=by, at=at and dict(at), adjust=adjust, response=response)

    def diagnose(self) -> dict[str, pd.DataFrame]:
        """The tables "checks" and "influence"."""
        return self.ask("diagnose")

    def simulate(self, replicates: int = 1, *, seed: int = 1) -> pd.DataFrame:
        """New components and responses on the fit's rows. The column "replicate" numbers the data sets."""
        return self.ask("simulate", replicates=replicates, seed=seed)["simulated"]

    def report(self, path: str | os.PathLike[str], *, title: str | None = None) -> Path:
        """Writes the whole analysis as a web page, or its tables if the name ends in .md or .tex."""
        target = Path(path)
        form = {".md": "markdown", ".tex": "latex"}.get(target.suffix.lower(), "html")
        title = title or ", ".join(response["name"] for response in self.result["responses"])
        text = self._put("report", {"format": form, "title": title}).fields["text"]
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            partial = Path(folder, target.name)
            partial.write_bytes(text.encode())
            partial.replace(target)
        return target

    def ask(self, question: str, data: pd.DataFrame | None = None, **options: Any) -> dict[str, pd.DataFrame]:
        """The tables of any question that `cimc serve` takes, as in ask("graph", select="bic")."""
        if "format" in options:
            raise ValueError("the answer comes as data frames, so it takes no `format`")
        return self._put(question, options, data).tables

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        parts = [] if self.converged else [f"<p><strong>Warning: {NOT_CONVERGED}.</strong></p>"]
        method = self.method + (" (REML)" if self.result["reml"] else "")
        parts.append(f"<p>Method: {method}. {html.escape(self.result['reason'] or '')}</p>")
        for name in ("coefficients", "parameters", "covariances"):
            table = self._tables[name].dropna(axis="columns", how="all").fillna("")
            if len(table):
                parts.append(f"<h4>{name.capitalize()}</h4>{table.to_html(index=False, float_format='{:.4g}'.format)}")
        parts += [f"<pre>Warning {html.escape(str(warning))}</pre>" for warning in self.warnings]
        return "\n".join(parts)

    def _figure(self, name: str) -> float:
        warn_of([], self.converged)
        return math.nan if self.result[name] is None else float(self.result[name])

    def _table(self, name: str) -> pd.DataFrame:
        warn_of([], self.converged)
        return self._tables[name].copy()

    def _indexed(self, table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
        places = table.pop("row").astype(int).to_numpy() - 1
        table.index = pd.Index(places) if self._is_reshaped else rows.index.take(places)
        return table

    def _put(self, question: str, options: Mapping[str, Any], data: pd.DataFrame | None = None) -> Reply:
        """The server holds only its latest fits, so one that it lacks is loaded, or fitted again."""
        tables = {} if data is None else {"data": data}
        reply = resident.exchange({**options, "ask": question, "fit": self._name}, tables)
        if any(diagnostic.code == "CIM5703" for diagnostic in reply.diagnostics):
            self._name = self._fit_again() if question in QUESTIONS_OF_ROWS else self._load()
            reply = resident.exchange({**options, "ask": question, "fit": self._name}, tables)
        known = {warning.message for warning in self.warnings}
        warn_of([own for own in reply.checked().diagnostics if own.message not in known], reply.fields["converged"])
        return reply

    def _load(self) -> str:
        reply = resident.exchange({"ask": "load", "threads": self._request["threads"]}, document=self._saved)
        return str(reply.checked().fields["fit"])

    def _whole_model(self) -> str:
        """With its imports written out."""
        return str(json.loads(self._saved)["saved"]["model"])

    def _fit_again(self) -> str:
        request = {"ask": "fit", **self._request, "model": self._whole_model(), "with": "coefficients"}
        reply = resident.exchange(request, {"data": self._data}).checked()
        before, again = self._tables["coefficients"], reply.tables["coefficients"]
        if len(again) != len(before) or ((again.estimate - before.estimate).abs() > 1e-3 * before.se).any():
            raise CondInfError("this needs the model to be fitted again, and this cimc gives other estimates")
        return str(reply.fields["fit"])
