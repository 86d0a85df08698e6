"""Turns Python arguments into those of a command. It judges none of them."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any, Union

from . import _tensio
from ._model import Model

Path = Union[str, "os.PathLike[str]"]
ModelLike = Union[Path, Model]
#: A path, a mapping of headings to columns, a pandas or polars frame, or a list of these.
Data = Any


class Call:
    """The arguments of one command, and the objects that stand in for its files."""

    def __init__(self, command: str) -> None:
        self._command = command
        self._keywords: list[tuple[str, bool | list[str]]] = []
        self._positional: list[str] = []
        self._models: list[tuple[str, _tensio.Model]] = []
        self._tables: list[tuple[str, list[tuple[str, list[str]]]]] = []

    def models(self, models: ModelLike | list[ModelLike] | tuple[ModelLike, ...] | None) -> Call:
        self._positional += [self._word(model) for model in _listed(models)]
        return self

    def files(self, data: Data) -> Call:
        self._positional += self.data_names(data)
        return self

    def data_names(self, data: Data) -> list[str]:
        return [
            os.fspath(item) if isinstance(item, (str, os.PathLike)) else self._table(item)
            for item in _listed(data)
        ]

    def flags(self, **options: Any) -> Call:
        for keyword, value in options.items():
            if isinstance(value, Mapping):
                value = [f"{key}={self._word(item)}" for key, item in value.items()]
            if not isinstance(value, bool):
                value = [self._word(item) for item in _listed(value)]
            self._keywords.append((keyword, value))
        return self

    def run(self, function: Callable[..., Any] | None = None) -> _tensio.Report:
        return _tensio.call(
            self._command, self._positional, self._keywords, self._models, self._tables, function
        )

    def _word(self, value: object) -> str:
        if isinstance(value, Model):
            for name, native in self._models:
                if native is value._native:
                    return name
            # A report shows this name only where the model's own id is taken.
            name = f"{value.id} (object {len(self._models) + 1})"
            self._models.append((name, value._native))
            return name
        if isinstance(value, (list, tuple)):
            return ",".join(map(self._word, value))
        return os.fspath(value) if isinstance(value, os.PathLike) else str(value)

    def _table(self, frame: Any) -> str:
        name = f"table {len(self._tables) + 1}"
        self._tables.append((name, _columns(frame)))
        return name


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _columns(frame: Any) -> list[tuple[str, list[str]]]:
    """The heading and cells of each column, as the text that a file would hold."""
    if hasattr(frame, "get_columns"):  # polars
        named = [(column.name, column) for column in frame.get_columns()]
    elif hasattr(frame, "columns") and hasattr(frame, "reset_index"):  # pandas
        # A named index is data, often the temperature.
        named = list(frame.reset_index(drop=not any(frame.index.names)).items())
    elif isinstance(frame, Mapping):
        named = list(frame.items())
    else:
        raise _tensio.Error(
            f"an object of type {type(frame).__name__} cannot be read as data\n"
            "  help: give a path, a data frame, or a dict of headings and columns"
        )
    return [(str(heading), _cells(str(heading), column)) for heading, column in named]


def _cells(heading: str, column: Any) -> list[str]:
    if isinstance(column, (str, Mapping)) or not hasattr(column, "__iter__"):
        raise _tensio.Error(
            f"the column `{heading}` is not a list of values\n  help: give one value for each row"
        )
    texts = ("" if value is None else str(value) for value in column)
    # These are how NumPy and pandas print a missing value.
    return ["" if text in ("nan", "<NA>", "NaT") else text for text in texts]
