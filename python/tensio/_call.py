"""Turns Python arguments into those of a command. It judges none of them."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Union

from . import _tensio
from ._frames import frame
from ._model import Model

Path = Union[str, "os.PathLike[str]"]
ModelLike = Union[Path, Model]
Models = Union[ModelLike, Sequence[ModelLike]]
#: A path, a mapping of headings to columns, a pandas or polars frame, or a list of these.
Data = Any


class Call:
    """The arguments of one command, and the objects that stand in for its files."""

    def __init__(self, command: str) -> None:
        self._command = command
        self._keywords: list[tuple[str, bool | list[str]]] = []
        self._positional: list[str] = []
        self._models: list[tuple[str, _tensio.Model]] = []
        self._frames: list[_tensio.Frame] = []

    def models(self, models: Models | None) -> Call:
        self._positional += [self._word(model) for model in _some(models, "models")]
        return self

    def files(self, data: Data) -> Call:
        self._positional += self.data_names(data)
        return self

    def data_names(self, data: Data) -> list[str]:
        return [
            os.fspath(item) if isinstance(item, (str, os.PathLike)) else self._frame(item)
            for item in _some(data, "data")
        ]

    def flags(self, **options: Any) -> Call:
        for keyword, value in options.items():
            if isinstance(value, Mapping):
                value = [f"{key}={self._word(item)}" for key, item in value.items()]
            elif hasattr(value, "tolist"):  # a number, a truth value or an array of NumPy
                value = value.tolist()
            if not isinstance(value, bool):
                value = [self._word(item) for item in _listed(value)]
            self._keywords.append((keyword, value))
        return self

    def run(self, subject: tuple[str, Callable[..., float]] | None = None) -> _tensio.Report:
        return _tensio.call(
            self._command, self._positional, self._keywords, self._models, self._frames, subject
        )

    def _word(self, value: object) -> str:
        if isinstance(value, Model):
            for name, model in self._models:
                if model is value:
                    return name
            # A report shows this name only where the model's own id is taken.
            name = f"{value.id} (object {len(self._models) + 1})"
            self._models.append((name, value))
            return name
        if isinstance(value, (list, tuple)):
            return ",".join(map(self._word, value))
        return os.fspath(value) if isinstance(value, os.PathLike) else str(value)

    def _frame(self, data: Any) -> str:
        name = f"table {len(self._frames) + 1}"
        self._frames.append(frame(name, data))
        return name


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _some(value: Any, what: str) -> list[Any]:
    """An empty list, as from a search that found no files, must not pass on the defaults."""
    items = _listed(value)
    if value is not None and not items:
        raise _tensio.Error(f"the list of {what} is empty\n  help: give at least one")
    return items
