"""Brings a data frame to the columns that the reader takes. Numbers stay numbers."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from . import _tensio
from ._points import flat, has_unit

#: A float cannot hold every larger whole number, such as the number of a lot.
_LARGEST_EXACT = 2**53


def frame(name: str, data: Any) -> _tensio.Frame:
    if hasattr(data, "get_columns"):  # polars
        named = [(column.name, column) for column in data.get_columns()]
    elif hasattr(data, "columns") and hasattr(data, "reset_index"):  # pandas
        # A named index is data, often the temperature.
        named = [
            (title, data.index.get_level_values(level))
            for level, title in enumerate(data.index.names)
            if title is not None and title not in data.columns
        ]
        named += data.items()
    elif isinstance(data, Mapping):
        named = list(data.items())
    else:
        raise _tensio.Error(
            f"an object of type {type(data).__name__} cannot be read as data\n"
            "  help: give a path, a data frame, or a dict of headings and columns"
        )
    return _tensio.Frame(name, [_column(title, values) for title, values in named])


def _column(title: Any, values: Any) -> tuple[list[str], Any, list[str]]:
    """Its headings, and then either its numbers or its texts."""
    levels = map(str, title if isinstance(title, tuple) else [title])
    # pandas gives this name to a heading that was empty.
    headings = ["" if level.startswith("Unnamed: ") else level for level in levels]
    is_flat = hasattr(values, "__iter__") and getattr(values, "ndim", 1) == 1
    if isinstance(values, (str, Mapping)) or not is_flat:
        raise _tensio.Error(
            f"the column `{title}` is not a list of values\n  help: give one value for each row"
        )
    numbers = _array_of_numbers(title, values)
    if numbers is not None:
        return headings, numbers, []
    values = list(values)
    if all(map(_is_exact, values)):
        return headings, [math.nan if value is None else value for value in values], []
    return headings, None, [_text(value) for value in values]


def _text(value: Any) -> str:
    text = f"{value.total_seconds()} s" if isinstance(value, timedelta) else str(value)
    # These are how NumPy and pandas print a missing value.
    return "" if value is None or text in ("nan", "<NA>", "NaT") else text


def _array_of_numbers(title: Any, values: Any) -> Any:
    # Whoever has an array has imported NumPy.
    numpy = sys.modules.get("numpy")
    if numpy is None or not hasattr(values, "__array__"):
        return None
    array = numpy.asarray(values)
    if array.dtype.kind not in "fiu" or array.size == 0:
        return None
    if has_unit(values):
        raise _tensio.Error(
            f"the column `{title}` is a quantity, whose unit would be ignored\n"
            "  help: give plain numbers, and put the unit in the heading"
        )
    if array.dtype.kind != "f" and max(int(array.max()), -int(array.min())) > _LARGEST_EXACT:
        return None
    if array.dtype.kind == "f" and array.itemsize < 8:
        # Its 72.7 is the 72.7 of a file, and not 72.69999695.
        array = array.astype(str)
    if numpy.ma.isMaskedArray(values):
        return numpy.where(numpy.ma.getmaskarray(values), math.nan, flat(array))
    return flat(array)


def _is_exact(value: Any) -> bool:
    kind = type(value)
    return kind is float or value is None or (kind is int and abs(value) <= _LARGEST_EXACT)
