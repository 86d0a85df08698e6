import doctest
import subprocess
import sys

import numpy
import pytest
import tensio

# The check values of IAPWS G14-19 at 25 °C, for no salt and for 35 g/kg.
WATER, SEAWATER = 71.972205230, 73.068674787


class Quantity(numpy.ndarray):
    units = "degree_Celsius"


def test_the_result_has_the_kind_of_the_argument():
    water = tensio.Model("water")
    for one in (298.15, numpy.float64(298.15), numpy.array(298.15), "25C"):
        assert type(water.sigma(one)) is float
        assert water.sigma(one) == pytest.approx(WATER, abs=5e-10)
    assert water.sigma([298.15] * 2) == pytest.approx([WATER] * 2, abs=5e-10)
    assert water.sigma([]) == []
    grid = water.sigma(numpy.full((2, 3), 298.15))
    assert grid.shape == (2, 3)
    assert grid == pytest.approx(WATER, abs=5e-10)


@pytest.mark.parametrize(("model", "salinity"), [("water", 0), ("seawater", 35)])
def test_a_long_array_has_the_bits_of_its_single_points(model, salinity):
    model = tensio.Model(model)
    kelvins = numpy.linspace(273.16, 363.15, 40_001)
    # A point within rounding of an end is that end.
    kelvins[20_000] = 273.16 - 1e-10
    singles = [model.sigma(kelvin, salinity) for kelvin in kelvins.tolist()]
    assert model.sigma(kelvins, salinity).tolist() == singles
    assert model.evaluate(kelvins[::-1], salinity).sigma.tolist() == singles[::-1]


def test_a_masked_point_stays_masked_and_is_not_evaluated():
    kelvins = numpy.ma.masked_less([[298.15, -999.0]], 0)
    sigmas = tensio.Model("seawater").sigma(kelvins, [[0], [35]])
    assert sigmas.mask.tolist() == [[False, True]] * 2
    assert sigmas.compressed() == pytest.approx([WATER, SEAWATER], abs=5e-10)


def test_a_point_has_its_uncertainty_slope_and_standing():
    water = tensio.Model("water")
    assert water.parameters == {"B": 235.8, "b": -0.625, "mu": 1.256}
    slope = (water.sigma(298.16) - water.sigma(298.14)) / 0.02
    assert water.evaluate(298.15) == pytest.approx((WATER, 0.36, slope, "valid"))
    assert water.evaluate([260, 298.15]).uncertainty == [None, 0.36]
    both = water.evaluate(numpy.array([260, 298.15]))
    assert list(both.range_status) == ["extrapolated", "valid"]
    assert numpy.isnan(both.uncertainty[0])


@pytest.mark.parametrize("kind", [list, numpy.array])
def test_one_temperature_serves_several_salinities(kind):
    sigmas = tensio.Model("seawater").sigma(298.15, kind([0, 35]))
    assert list(sigmas) == pytest.approx([WATER, SEAWATER], abs=5e-10)


@pytest.mark.parametrize(
    ("model", "arguments", "words"),
    [
        ("water", [25], "range"),
        ("water", ["25"], "no unit"),
        ("water", [[298.15, None]], "as numbers"),
        ("water", [numpy.array([298.15 + 1j])], "real numbers"),
        ("water", [numpy.array([300.0] * 50_000 + [700.0, 800.0] * 50_000)], "^700 K"),
        ("water", [numpy.array([298.15]).view(Quantity)], "unit of a quantity"),
        ("seawater", [298.15], "salinity=35"),
        ("seawater", [[298.15] * 2, [35] * 3], "differ in number"),
        ("watter", [298.15], "did you mean `water`"),
    ],
)
def test_bad_input_is_a_value_error_with_its_cause(model, arguments, words):
    with pytest.raises(tensio.Error, match=words) as caught:
        tensio.Model(model).sigma(*arguments)
    assert isinstance(caught.value, ValueError)


def test_the_package_imports_no_array_library():
    code = (
        "import sys, tensio; tensio.Model('water').sigma([300]);"
        "tensio.validate({'t (C)': [20], 'sigma (mN/m)': [72.7]});"
        "sys.exit(bool({'numpy', 'pandas', 'polars'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_examples_of_the_docstring_hold():
    results = doctest.testmod(tensio)
    assert results.attempted > 0 and results.failed == 0
