"""Brings the arguments of a model to flat lists or arrays, and its answers back to their shape."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _tensio

_REMEDY = "give temperatures in K and salinities in g/kg, as numbers"


def points(temperature: Any, salinity: Any) -> Lists | Arrays:
    if isinstance(temperature, str):
        temperature = _tensio.kelvin(temperature)
    given = [temperature] if salinity is None else [temperature, salinity]
    if any(has_unit(value) for value in given):
        raise _tensio.Error(f"the unit of a quantity would be ignored\n  help: {_REMEDY}")
    is_array = any(getattr(value, "shape", ()) != () or hasattr(value, "mask") for value in given)
    try:
        return Arrays(given) if is_array else Lists(given)
    except (TypeError, ValueError) as error:
        raise _tensio.Error(f"{error}\n  help: {_REMEDY}") from error


def has_unit(value: Any) -> bool:
    """Whether it is a quantity of pint, astropy or their like, or a column of such."""
    holders = (value, getattr(value, "dtype", None))
    return any(
        getattr(holder, name, None) is not None for holder in holders for name in ("unit", "units")
    )


def real(value: Any) -> float:
    """Unlike `float`, this takes no text, and never drops an imaginary part."""
    if isinstance(value, (str, bytes)) or getattr(value, "imag", 0) != 0:
        raise TypeError(f"{value!r} is not a real number")
    return float(getattr(value, "real", value))


class Lists:
    """Numbers and lists of them, which need no NumPy."""

    def __init__(self, given: list[Any]) -> None:
        values = [_reals(value) if _is_list(value) else real(value) for value in given]
        lengths = [len(value) for value in values if isinstance(value, list)]
        length = max(lengths, default=1)
        self._is_single = not lengths
        self.columns = [value if isinstance(value, list) else [value] * length for value in values]

    def shaped(self, values: list[Any]) -> Any:
        return values[0] if self._is_single else values


class Arrays:
    """Arrays that are broadcast together. A masked point is not evaluated, and stays masked."""

    def __init__(self, given: list[Any]) -> None:
        # Imported only here, so that tensio does not require NumPy.
        import numpy

        arrays = [numpy.asarray(value) for value in given]
        for array in arrays:
            if array.dtype.kind in "cmM":
                raise TypeError(f"an array of {array.dtype} does not hold real numbers")
        arrays = list(numpy.broadcast_arrays(*arrays))
        self._shape = arrays[0].shape
        self._mask: Any = None
        if any(numpy.ma.isMaskedArray(value) for value in given):
            self._mask = numpy.zeros(self._shape, bool)
            for value in given:
                self._mask |= numpy.ma.getmaskarray(value)
            arrays = [array[~self._mask] for array in arrays]
        self.columns = [flat(array) for array in arrays]

    def shaped(self, values: Any) -> Any:
        import numpy

        if self._mask is None:
            return values.reshape(self._shape)
        whole = numpy.ma.array(numpy.zeros(self._shape, values.dtype), mask=True)
        whole[~self._mask] = values
        return whole


def flat(array: Any) -> Any:
    """As the compiled part takes it. An array that is so already is not copied."""
    import numpy

    return numpy.require(array, float, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)


def _reals(values: Iterable[Any]) -> list[float]:
    return [value if type(value) is float else real(value) for value in values]


def _is_list(value: object) -> bool:
    is_text_or_scalar = isinstance(value, (str, bytes)) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_text_or_scalar
