import io

import numpy
import pandas
import polars
import pytest
import tensio

COLUMNS = {"t (°C)": [20, 25, 30], "sigma (mN/m)": [72.7, None, 60.0]}
pytestmark = pytest.mark.filterwarnings("ignore::tensio.TensioWarning")


@pytest.mark.parametrize(
    "frame",
    [
        COLUMNS,
        {**COLUMNS, "sigma (mN/m)": ["72.7", "", "60.0"]},
        {**COLUMNS, "sigma (mN/m)": numpy.ma.masked_equal([72.7, -1, 60], -1)},
        {**COLUMNS, "sigma (mN/m)": numpy.array([[72.7, 0], [numpy.nan, 0], [60, 0]])[:, 0]},
        pandas.DataFrame(COLUMNS),
        pandas.DataFrame(COLUMNS).astype("float32"),
        pandas.DataFrame(COLUMNS).convert_dtypes(),
        pandas.DataFrame(COLUMNS).astype(object),
        pandas.DataFrame(COLUMNS).set_index("t (°C)"),
        pandas.DataFrame(COLUMNS).set_index("t (°C)", drop=False),
        polars.DataFrame(COLUMNS),
        polars.DataFrame(COLUMNS).cast(polars.Float32),
    ],
)
def test_a_frame_reads_like_a_file(frame):
    report = tensio.validate(frame, model="water")
    assert report.rows["temperature"] == [293.15, 303.15]
    assert report.rows["sigma"] == [72.7, 60.0]
    assert not report.passed and not report
    assert "FAIL" in str(report) and "line 3" in str(report)


def test_a_second_line_of_headings_gives_the_units():
    text = "t,sigma,U\n°C,mN/m,%\n20,73.32,0.5\n25,72.55,0.5\n"
    report = tensio.validate(pandas.read_csv(io.StringIO(text), header=[0, 1]))
    assert report.rows["uncertainty"] == pytest.approx([0.3666, 0.36275])
    assert report.rows["line"] == [3, 4]
    assert not report.passed


def test_the_rows_make_a_frame_with_the_values_of_the_json():
    lot = 2**60 + 1
    frame = pandas.DataFrame({"t (C)": [20, 25], "sigma (mN/m)": [72.7, 72.0], "lot": lot})
    report = tensio.validate(frame)
    ours, json = pandas.DataFrame(report.rows), pandas.DataFrame(report.to_dict()["rows"])
    for column in ["line", "temperature", "residual", "en", "verdict"]:
        assert list(ours[column]) == list(json[column])
    assert list(ours["lot"]) == [str(lot)] * 2


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ([72.7], "one value for each row"),
        (numpy.ones((2, 2)), "not a list of values"),
        ([72.7, float("inf")], "line 3"),
        (numpy.array([72.7, 72 + 3j]), "line 2"),
    ],
)
def test_a_bad_column_is_an_error(column, words):
    with pytest.raises(tensio.Error, match=words):
        tensio.validate({"t (C)": [20, 25], "sigma (mN/m)": column})


def test_a_column_of_durations_is_the_time_of_a_series():
    times = pandas.to_timedelta(range(11), unit="min")
    frame = pandas.DataFrame({"Time": times, "t (C)": 20, "sigma (mN/m)": 72.7})
    assert tensio.validate(frame).to_dict()["series"][0]["from"] == 300
