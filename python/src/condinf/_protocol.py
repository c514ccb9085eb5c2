"""The messages of `cimc serve`: a line of JSON, and then the columns as bytes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from ._diagnostics import CondInfError, Diagnostic

PROTOCOL = 1
Column = tuple[dict[str, Any], NDArray[Any]]


@dataclass(frozen=True)
class Reply:
    fields: dict[str, Any]
    diagnostics: tuple[Diagnostic, ...]
    document: bytes
    tables: dict[str, pd.DataFrame]

    def checked(self) -> "Reply":
        errors = [diagnostic for diagnostic in self.diagnostics if diagnostic.is_error]
        if errors:
            raise CondInfError("\n".join(map(str, errors)), errors)
        return self


def encode(fields: Mapping[str, Any], tables: Mapping[str, pd.DataFrame], document: bytes = b"") -> list[memoryview]:
    parts = [memoryview(document)]
    heads = []
    for name, frame in tables.items():
        columns = [_column(str(label), values) for label, values in frame.items()]
        parts += [np.ascontiguousarray(values).view(np.uint8).data for _, values in columns]
        described = [head for head, _ in columns]
        heads.append({"name": name, "rows": len(frame), "columns": described, "unused": frame.attrs.get("unused")})
    head = {"protocol": PROTOCOL, "bytes": sum(map(len, parts)), "document": len(document), "tables": heads}
    line = json.dumps({**fields, **head}, allow_nan=False, default=_plain) + "\n"
    return [memoryview(line.encode()), *parts]


def _plain(value: Any) -> Any:
    """Options may be NumPy's numbers or any collection."""
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _column(name: str, values: pd.Series) -> Column:
    def numbers(kind: str, series: pd.Series) -> Column:
        return {"name": name, "type": kind}, series.to_numpy(dtype="<f8", na_value=np.nan)

    if isinstance(values.dtype, pd.CategoricalDtype):
        return _factor(name, values)
    if values.dtype == object:
        held = types.infer_dtype(values, skipna=True)
        if held in ("date", "datetime"):
            values = pd.to_datetime(values, utc=True)
        elif held == "boolean":
            values = values.astype("boolean")
        elif held in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
            values = values.convert_dtypes() if held == "integer" else pd.to_numeric(values)
        elif held != "string":
            raise TypeError(f"column `{name}` must hold only numbers, labels, logicals or dates, not {held} values")

    if types.is_bool_dtype(values.dtype):
        return {"name": name, "type": "logical"}, values.astype("Int32").fillna(-(2**31)).to_numpy(dtype="<i4")
    if types.is_datetime64_any_dtype(values.dtype):
        since = pd.to_datetime(values, utc=True) - pd.Timestamp(0, tz="UTC")
        return numbers("date", since / pd.Timedelta(days=1))
    if types.is_timedelta64_dtype(values.dtype):
        return numbers("number", values / pd.Timedelta(days=1))
    # Beyond 2^53 whole numbers can only be identifiers, which must stay distinct.
    if types.is_float_dtype(values.dtype) or (types.is_integer_dtype(values.dtype) and not _is_huge(values)):
        return numbers("number", values)
    if types.is_complex_dtype(values.dtype):
        raise TypeError(f"column `{name}` holds complex numbers")
    return _factor(name, values.astype("category"))


def _is_huge(values: pd.Series) -> bool:
    return bool(
        (values >= 2**53).any() or (types.is_signed_integer_dtype(values.dtype) and (values <= -(2**53)).any())
    )


def _factor(name: str, values: pd.Series) -> Column:
    levels = [_label(level) for level in values.cat.categories]
    return {"name": name, "type": "factor", "levels": levels}, values.cat.codes.to_numpy(dtype="<i4") + 1


def _label(level: Any) -> str:
    """A level is the same whether pandas holds it as 2 or as 2.0."""
    return str(int(level)) if isinstance(level, float) and level.is_integer() else str(level)


def decode(stream: IO[bytes]) -> Reply:
    """Raises EOFError if the server has ended."""
    try:
        fields = json.loads(stream.readline())
    except ValueError:
        raise EOFError from None

    def read(count: int) -> bytes:
        content = stream.read(count)
        if len(content) < count:
            raise EOFError
        return content

    def column(head: Mapping[str, Any], rows: int) -> NDArray[Any]:
        if head["type"] == "number":
            return np.frombuffer(read(8 * rows), "<f8").copy()
        codes = np.frombuffer(read(4 * rows), "<i4")
        return np.array([None, *head["levels"]], dtype=object).take(np.maximum(codes, 0))

    document = read(fields["document"])
    tables = {
        table["name"]: pd.DataFrame({head["name"]: column(head, table["rows"]) for head in table["columns"]})
        for table in fields["tables"]
    }
    return Reply(fields, tuple(map(Diagnostic._from_json, fields["diagnostics"])), document, tables)
