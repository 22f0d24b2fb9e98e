"""Writes tables as CSV and Parquet, and reads back what it wrote."""

import csv
import io
import math
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from numpy.typing import NDArray

from scenarios.outputs.tables import Columns

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_CHUNK_ROWS = 16_384
_CSV_CELLS = 150_000
"""So many are turned into text at once, which takes a few megabytes."""


def as_text(cell: str) -> str:
    """Escape a cell that a spreadsheet would take for a formula, with a leading apostrophe."""
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell


def write_csv(columns: Columns, path: Path) -> None:
    """Write numbers so that they read back exactly, times in ISO form, and text as text."""
    has_text = any(values.dtype.kind == "O" for values in columns.values())
    options = pyarrow.csv.WriteOptions(
        include_header=False, quoting_style="needed" if has_text else "none"
    )
    header = ",".join(_quoted(as_text(name)) for name in columns)
    with path.open("wb") as file:
        file.write(f"{header}\n".encode(errors="replace"))
        for chunk in _chunks(columns, math.ceil(_CSV_CELLS / len(columns))):
            # Beside text, Arrow would put quotes around numbers that are formatted already.
            formatted = {} if has_text else _formatted_floats(chunk)
            cells = [
                formatted[name] if name in formatted else _cells(chunk[name]) for name in chunk
            ]
            pyarrow.csv.write_csv(pa.Table.from_arrays(cells, list(chunk)), file, options)


def read_csv(path: Path, text: Collection[str] = (), integer: Collection[str] = ()) -> Columns:
    """Read what `write_csv` wrote: `time`, the `text` and `integer` columns, and floats."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        header = next(csv.reader(file), [])
    kinds = {"time": pa.timestamp("s", "UTC")}
    kinds |= dict.fromkeys(text, pa.string()) | dict.fromkeys(integer, pa.int64())
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        if file.read() != b"\n":
            raise ValueError("it ends within a row")
        file.seek(0)
        table = pyarrow.csv.read_csv(
            file,
            pyarrow.csv.ReadOptions(use_threads=False),
            pyarrow.csv.ParseOptions(newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                column_types={name: kinds.get(name, pa.float64()) for name in header},
                null_values=[],
            ),
        )
    return {
        name.removeprefix("'"): _unescaped(values) if name in text else values
        for name, values in _columns(table).items()
    }


def write_parquet(columns: Columns, path: Path) -> None:
    """Write a table with its types."""
    schema = _table({name: values[:0] for name, values in columns.items()}).schema
    with path.open("wb") as file, pyarrow.parquet.ParquetWriter(file, schema) as writer:
        for chunk in _chunks(columns):
            writer.write_table(_table(chunk))


def read_parquet(path: Path) -> Columns:
    """Read what `write_parquet` wrote."""
    with path.open("rb") as file:
        return _columns(pyarrow.parquet.ParquetFile(file).read(use_threads=False))


def _chunks(columns: Columns, rows: int = _CHUNK_ROWS) -> Iterator[Columns]:
    """Split a table into chunks, so that a long one is never encoded at once."""
    for first in range(0, len(next(iter(columns.values()))), rows):
        yield {name: values[first : first + rows] for name, values in columns.items()}


def _table(columns: Columns) -> Any:
    return pa.Table.from_arrays([_array(values) for values in columns.values()], list(columns))


def _columns(table: Any) -> Columns:
    arrays = zip(table.column_names, (column.to_numpy() for column in table.columns), strict=True)
    return {
        name: values.astype("datetime64[s]") if values.dtype.kind == "M" else values
        for name, values in arrays
    }


def _unescaped(cells: NDArray[Any]) -> NDArray[Any]:
    return np.array([cell.removeprefix("'") for cell in cells], dtype=object)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in ',"\r\n') else name


def _formatted_floats(columns: Columns) -> dict[str, Any]:
    """Format equal columns of floats only once. Half of those in a log repeat another."""
    raw = {name: values.tobytes() for name, values in columns.items() if values.dtype == float}
    places = {each: place for place, each in enumerate(dict.fromkeys(raw.values()))}
    texts = _formatted(np.frombuffer(b"".join(places)))
    rows = len(next(iter(columns.values())))
    return {name: texts.slice(places[each] * rows, rows) for name, each in raw.items()}


def _formatted(numbers: NDArray[Any]) -> Any:
    """Let the CSV writer format numbers. A cast would import `pyarrow.compute`, which is slow."""
    lines = io.BytesIO()
    options = pyarrow.csv.WriteOptions(include_header=False, batch_size=_CHUNK_ROWS)
    pyarrow.csv.write_csv(_table({"": numbers}), lines, options)
    breaks = np.flatnonzero(np.frombuffer(lines.getvalue(), np.uint8) == ord("\n"))
    return _split(lines.getvalue().replace(b"\n", b""), breaks - np.arange(len(breaks)))


def _cells(values: NDArray[Any]) -> Any:
    if values.dtype.kind == "M":
        return _strings(np.datetime_as_string(values, "s", "UTC").tolist())
    if values.dtype.kind == "O":
        return _strings([as_text(cell) for cell in values])
    return _array(values)


def _array(values: NDArray[Any]) -> Any:
    """Wrap an array's memory. `pa.array` would import pandas, which takes longer than a run."""
    if values.dtype.kind == "O":
        return _strings(values.tolist())
    if values.dtype.kind == "b":
        kind, data = pa.bool_(), np.packbits(values, bitorder="little")
    elif values.dtype.kind == "M":
        kind, data = pa.timestamp("s", "UTC"), values.astype("datetime64[s]").astype(np.int64)
    else:
        kind, data = pa.from_numpy_dtype(values.dtype), np.ascontiguousarray(values)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(data)])


def _strings(cells: list[str]) -> Any:
    encoded = [cell.encode(errors="replace") for cell in cells]
    return _split(b"".join(encoded), np.cumsum([*map(len, encoded)], dtype=np.int32))


def _split(text: bytes, ends: NDArray[Any]) -> Any:
    """Wrap UTF-8 as an array of the strings that end at these bytes."""
    offsets = np.insert(ends, 0, 0).astype(np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(text)]
    return pa.Array.from_buffers(pa.string(), len(ends), buffers)
