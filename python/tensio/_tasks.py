"""One function for each task. The package's docstring says how keywords become flags."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ._call import Call, Data, ModelLike, Models, Path
from ._model import Model
from ._points import has_unit, real
from ._report import FitReport, Report, warned
from ._tensio import Error


def conform(function: Callable[..., Any], model: ModelLike = "water", **options: Any) -> Report:
    """Grades `function(T)`, or `function(T, S)` for seawater, and names its fault if it has one.

    It is called with floats in K and g/kg, and should return mN/m. For other units, give
    `temperature_unit`, `salinity_unit` or `sigma_unit`. An exception, `None` or NaN is a refusal.
    """
    return warned(_graded(function, model, options))


def assert_conforms(
    function: Callable[..., Any], model: ModelLike = "water", **options: Any
) -> Report:
    """Does what `conform` does, and raises `AssertionError` with the diagnosis unless it passes."""
    # pytest then shows the user's own line, and not this function.
    __tracebackhide__ = True
    report = _graded(function, model, options)
    if not report.passed:
        raise AssertionError(str(report))
    return warned(report)


def validate(data: Data = None, model: ModelLike | None = None, **options: Any) -> Report:
    """Judges measurements against a model: by default water, or seawater if they have salt.

    `data` is a path, a data frame, a dict of headings and columns, or a list of these. Headings
    carry their units as in a file, such as "t (°C)" and "sigma (mN/m)".
    """
    return warned(Report(Call("validate").files(data).flags(model=model, **options).run()))


def audit(path: Path, model: ModelLike | None = None, **options: Any) -> Report:
    """Finds the errors of copying in a document that has a table of a model's values."""
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise Error("an audit needs the digits as they are printed\n  help: give a path")
    return warned(Report(Call("audit").files(path).flags(model=model, **options).run()))


def reduce(data: Data, model: ModelLike | None = None, **options: Any) -> Report:
    """Turns readings of capillary rise into σ with its uncertainty. The result has them as `rows`.

    `data` is a path, a data frame, or a dict of headings and columns.
    """
    return warned(Report(Call("reduce").files(data).flags(model=model, **options).run()))


def fit(model: ModelLike, data: Data = None, **options: Any) -> FitReport:
    """Fits the parameters of a form or a model to `data`, by default the IAPWS values.

    The result has the fitted correlation as `.model`. Its `.save("refit.toml")` keeps it.
    """
    call = Call("fit").models(model)
    return warned(FitReport(call.flags(data=call.data_names(data), **options).run()))


def compare(models: Models | None = None, data: Data = None, **options: Any) -> Report:
    """Ranks models on `data`. By default it ranks every correlation on the IAPWS values."""
    if isinstance(data, Model):
        raise Error("a model stands in place of the data\n  help: write compare([first, second])")
    call = Call("compare").models(models)
    return warned(Report(call.flags(data=call.data_names(data), **options).run()))


def check(models: Models | None = None, **options: Any) -> Report:
    """Checks that models reproduce their published values and behave physically.

    By default it checks the three IAPWS models.
    """
    return warned(Report(Call("check").models(models).flags(**options).run()))


def _graded(function: Callable[..., Any], model: ModelLike, options: dict[str, Any]) -> Report:
    if not callable(function):
        raise Error("the subject is not a function\n  help: write conform(function, model)")
    name = getattr(function, "__qualname__", type(function).__qualname__)
    subject = (name, lambda *point: _answer(function(*point)))
    return Report(Call("conform").models(model).flags(**options).run(subject))


def _answer(value: Any) -> float:
    if type(value) is float:
        return value
    if has_unit(value):
        raise TypeError(f"{value!r} has a unit; return its magnitude")
    if hasattr(value, "tolist"):  # a number or an array of NumPy
        value = value.tolist()
    if isinstance(value, (list, tuple)) and len(value) == 1:
        (value,) = value
    return math.nan if value is None else real(value)
