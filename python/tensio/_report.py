"""The result of a task."""

from __future__ import annotations

import json
import os
import warnings
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from . import _tensio
from ._model import Model


class TensioWarning(UserWarning):
    """Something that you should know besides the verdict."""


class Finding(NamedTuple):
    """A fault or a pattern that a task has found."""

    code: str
    """The name of its kind, such as "wrong-constant" or "drift"."""
    message: str
    details: dict[str, Any]
    """Its other keys in the JSON."""


class Report:
    """A verdict with its evidence. It prints as a summary, and shows its plots in a notebook."""

    def __init__(self, native: _tensio.Report) -> None:
        self._native = native

    @property
    def passed(self) -> bool:
        """Whether the command would exit with 0."""
        return self._native.passed

    @property
    def warnings(self) -> list[str]:
        """What you should know besides the verdict. Each was raised as a `TensioWarning`."""
        return self._native.warnings

    @cached_property
    def findings(self) -> list[Finding]:
        """What `conform`, `validate` or `audit` has found."""
        entries = json.loads(self._native.findings())
        return [Finding(entry.pop("code"), entry.pop("message"), entry) for entry in entries]

    @cached_property
    def rows(self) -> dict[str, list[Any]]:
        """The command's CSV table as a dict of columns, in K, g/kg and mN/m."""
        return self._native.rows()

    def to_dict(self) -> dict[str, Any]:
        """The JSON of the command, in K, g/kg and mN/m."""
        result: dict[str, Any] = json.loads(self._native.json())
        return result

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Writes report.md, report.json, report.html and the plots, as `out` does."""
        self._native.write(os.fspath(folder))

    def __bool__(self) -> bool:
        """The same as `passed`, so that `assert report` cannot hide a failure."""
        return self.passed

    def __str__(self) -> str:
        return self._native.summary() + "".join(f"\nwarning: {text}" for text in self.warnings)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self._native.html()


class FitReport(Report):
    """The result of `fit`."""

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each fitted parameter."""
        return dict(self._native.parameters())

    @property
    def standard_errors(self) -> dict[str, float]:
        """The standard error of each parameter. It is empty if the fit did not settle."""
        return dict(self._native.standard_errors())

    @property
    def covariance(self) -> list[list[float]] | None:
        """The covariance, in the order of `parameters`, if the fit settled."""
        return self._native.covariance()

    @property
    def chi_square(self) -> float:
        """The weighted sum of the squared residuals."""
        return self._native.chi_square()

    @cached_property
    def model(self) -> Model:
        """The fitted correlation, to evaluate, check or compare."""
        return Model(self._native.model())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the fitted correlation as a model file, as the keyword `save` does."""
        self._native.save(os.fspath(path))


AnyReport = TypeVar("AnyReport", bound=Report)


def warned(report: AnyReport) -> AnyReport:
    """Raises the warnings of `report`, at the line of the user who called a task."""
    for text in report.warnings:
        warnings.warn(text, TensioWarning, stacklevel=3)
    return report
