"""cimc's errors and warnings as Python's."""

import inspect
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. `cimc explain CODE` says more about each."""

    code: str
    message: str
    cure: str
    is_error: bool
    place: str = ""

    @classmethod
    def _from_json(cls, item: Mapping[str, Any]) -> "Diagnostic":
        place = f"\n  in {item['file']}, line {item['line']}:\n{item['excerpt']}" if "file" in item else ""
        return cls(item["code"], item["message"], item["cure"], item["severity"] == "error", place)

    def __str__(self) -> str:
        return f"{self.code}: {self.message}{self.place}" + (f"\n  help: {self.cure}" if self.cure else "")


class CondInfError(Exception):
    """A fault in the model or the data, or a cimc that has ended."""

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = tuple(diagnostics)

    @property
    def codes(self) -> list[str]:
        return [diagnostic.code for diagnostic in self.diagnostics]


class CimcNotFoundError(CondInfError):
    """The program is not installed, or not where CIMC says."""


class CondInfWarning(UserWarning):
    """A reason to doubt the numbers."""

    def __init__(self, message: str, diagnostic: Diagnostic | None = None) -> None:
        super().__init__(message)
        self.diagnostic = diagnostic


class ConvergenceWarning(CondInfWarning):
    """The numbers are the last step of a search, and not estimates."""


NOT_CONVERGED = "the fit did not converge: its numbers are the last step of the search, and not estimates"


def warn(warning: CondInfWarning) -> None:
    """Warns at the user's line, and each time: Python would show a line's warning only for its first fit."""
    frame = inspect.currentframe()
    while frame and frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame = frame.f_back
    if frame is None:
        warnings.warn(warning)
        return
    module = frame.f_globals.get("__name__", "__main__")
    warnings.warn_explicit(warning, type(warning), frame.f_code.co_filename, frame.f_lineno, module)


def warn_of(diagnostics: Iterable[Diagnostic], converged: bool = True) -> None:
    if not converged:
        warn(ConvergenceWarning(NOT_CONVERGED))
    for diagnostic in diagnostics:
        warn(CondInfWarning(str(diagnostic), diagnostic))
