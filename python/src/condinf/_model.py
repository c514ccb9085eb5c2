"""From what a user writes to a model's text."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

Model = str | os.PathLike[str] | Sequence[str]
Clause = str | Sequence[str | None] | None

# `response ~ x` and `response + 1 ~ x` are formulas of a column of that name.
_RESPONSE = re.compile(r"(^|[\n;}])\s*response(\s+[\w`(.]|[`(])")


def source_of(model: Model, **clauses: Clause) -> dict[str, str]:
    """The fields of a request that give the model. The clauses go into the block of each formula."""
    given = [name for name, value in clauses.items() if value is not None]
    source = _whole_model(model)
    if source and given:
        raise ValueError(f"`{given[0]}` goes with a formula; a model's text says that itself")
    if source:
        return source

    formulas = [model] if isinstance(model, str) else list(model) if isinstance(model, Sequence) else []
    if not formulas or not all(isinstance(formula, str) and "~" in formula for formula in formulas):
        raise ValueError("`model` must be a formula, a list of them, a model's text, or the path of a .cim file")
    blocks: list[list[str]] = [[] for _ in formulas]
    for name in given:
        value = clauses[name]
        each: list[str | None] = [value] * len(formulas) if isinstance(value, str) else list(value or [])
        if len(each) != len(formulas):
            raise ValueError(f"`{name}` must be one text, or a list with one for each formula")
        for block, text in zip(blocks, each):
            if text is not None:
                block.append(f"{name} {text}")
    lines = [
        f"response {' '.join(formula.splitlines())}" + (f" {{ {'; '.join(block)} }}" if block else "")
        for formula, block in zip(formulas, blocks)
    ]
    return {"model": "\n".join(lines), "path": str(Path("formula").absolute())}


def _whole_model(model: Model) -> dict[str, str] | None:
    if isinstance(model, os.PathLike) or (isinstance(model, str) and re.fullmatch(r"(?i)[^\n]*\.cim", model)):
        return {"path": str(Path(model).expanduser().absolute())}
    if isinstance(model, str) and _RESPONSE.search(model):
        return {"model": model, "path": str(Path("text").absolute())}
    return None
