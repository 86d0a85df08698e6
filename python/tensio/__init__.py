"""Verifies the surface tension of water, heavy water and seawater against the IAPWS standards.

Each function does what the `tensio` command of the same name does, and returns a `Report`.

Keyword arguments are the flags of that command, with underscores: `allow_outside=3` is
`--allow-outside 3`, and `from_="0C"` is `--from 0C`. `True` turns a switch on, a list repeats a
flag, and a dict gives pairs, as in `column={"sigma": "gamma"}`. A temperature argument is a
string with its unit. Arrays of temperatures are in K, and σ is in mN/m.

>>> import tensio
>>> round(tensio.Model("water").sigma(298.15), 4)
71.9722
>>> tensio.validate({"t (C)": [20, 25], "sigma (mN/m)": [72.7, 72.0]}).passed
True
"""

from ._model import Evaluation, Model
from ._report import Finding, FitReport, Report, TensioWarning
from ._tasks import assert_conforms, audit, check, compare, conform, fit, reduce, validate
from ._tensio import Error, __version__

__all__ = [
    "Error",
    "Evaluation",
    "Finding",
    "FitReport",
    "Model",
    "Report",
    "TensioWarning",
    "__version__",
    "assert_conforms",
    "audit",
    "check",
    "compare",
    "conform",
    "fit",
    "reduce",
    "validate",
]
