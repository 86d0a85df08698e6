"""A correlation, evaluated at a number, a list or an array."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import _tensio
from ._points import Lists, points


class Evaluation(NamedTuple):
    """What a model says at a point. For a list or an array of points, each member is one too.

    Where a value does not exist, it is `None`, or NaN in an array.
    """

    sigma: Any
    """The surface tension in mN/m."""
    uncertainty: Any
    """The expanded uncertainty in mN/m, where the source states one."""
    slope: Any
    """∂σ/∂T in mN/(m·K)."""
    range_status: Any
    """Either "valid" or "extrapolated"."""


class Model(_tensio.Model):
    """A correlation for surface tension: a built-in id such as "water", or a model file."""

    __slots__ = ()

    def evaluate(self, temperature: Any, salinity: Any = None) -> Evaluation:
        """σ with its uncertainty, its slope and its standing. It takes what `sigma` takes."""
        at = points(temperature, salinity)
        if isinstance(at, Lists):
            return Evaluation(*map(at.shaped, self._evaluate_list(*at.columns)))
        import numpy

        *values, is_valid = self._evaluate_array(*at.columns)
        statuses = numpy.array(["extrapolated", "valid"], object)[is_valid.view("u1")]
        return Evaluation(*map(at.shaped, [*values, statuses]))

    def _sigma_of_any(self, temperature: Any, salinity: Any) -> Any:
        """`sigma` calls this for all but a plain number."""
        at = points(temperature, salinity)
        if isinstance(at, Lists):
            return at.shaped(self._sigma_list(*at.columns))
        import numpy

        sigmas = numpy.empty_like(at.columns[0])
        self._sigma_array(sigmas, *at.columns)
        return at.shaped(sigmas)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._pickled() or self.id,)

    def __deepcopy__(self, memo: object) -> Model:
        """A model cannot be changed, and so serves as its own copy."""
        return self

    def __repr__(self) -> str:
        return f"tensio.Model({self.id!r})"
