"""Multivariate generalised linear mixed models, fitted by the program cimc."""

from ._diagnostics import CimcNotFoundError, CondInfError, CondInfWarning, ConvergenceWarning, Diagnostic
from ._fit import Fit, Summary
from ._fitting import compare, fit
from ._server import cimc_path

__all__ = [
    "CimcNotFoundError",
    "CondInfError",
    "CondInfWarning",
    "ConvergenceWarning",
    "Diagnostic",
    "Fit",
    "Summary",
    "cimc_path",
    "compare",
    "fit",
]
