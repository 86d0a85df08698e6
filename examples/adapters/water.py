"""tensio conform water -- python3 water.py"""

import sys


def surface_tension(kelvin: float) -> float:
    """Replace this with a call to your own code. The result is in mN/m."""
    tau = (647.096 - kelvin) / 647.096
    return float(235.8 * tau**1.256 * (1 - 0.625 * tau)) if tau >= 0 else float("nan")


for line in sys.stdin:
    print(repr(surface_tension(float(line))))
