import re
import runpy
import sys
from pathlib import Path

import numpy
import pandas
import pytest
import tensio

COLUMNS = {"t (°C)": [20, 25, 30], "sigma (mN/m)": [72.7, None, 60.0]}
LABORATORIES = "examples/laboratories.csv"
pytestmark = pytest.mark.filterwarnings("ignore::tensio.TensioWarning")


def iapws(kelvin, critical=647.096):
    tau = 1 - kelvin / critical
    return 235.8 * tau**1.256 * (1 - 0.625 * tau)


def test_each_task_gives_the_json_of_its_command(json_of):
    assert tensio.check(["water"]).to_dict() == json_of("check water")
    assert tensio.validate(LABORATORIES, allow_outside=3, from_="-5C").to_dict() == json_of(
        f"validate {LABORATORIES} --allow-outside 3 --from -5C"
    )
    fit = tensio.fit("water", data=["@recommended", LABORATORIES], fix={"mu": 1.26})
    assert fit.to_dict() == json_of(f"fit water --data @recommended {LABORATORIES} --fix mu=1.26")
    ranking = tensio.compare(["water", "patek-2016"], unweighted=True, refit=False)
    assert ranking.to_dict() == json_of("compare water patek-2016 --unweighted")


def test_a_fitted_model_can_be_evaluated_saved_and_compared(tmp_path):
    frame = pandas.read_csv(LABORATORIES, comment="#")
    path = tmp_path / "refit.toml"
    fit = tensio.fit("water", data=["@recommended", frame], set_offsets=True, save=path)
    assert fit.model.sigma(300) == tensio.Model(path).sigma(300) != iapws(300)
    ranked = tensio.compare(["water", fit.model], data=frame).to_dict()["models"]
    assert len({model["statistics"]["rms"] for model in ranked}) == 2


def test_a_sound_function_conforms_in_its_own_units():
    assert tensio.assert_conforms(lambda kelvin: iapws(kelvin) / 1000, sigma_unit="N/m").passed
    assert tensio.conform(lambda t: iapws(t + 273.15), "water", temperature_unit="C").passed

    def seawater(kelvin, salinity):
        return iapws(kelvin) * (1 + 3.766e-4 * salinity + 2.347e-6 * salinity * (kelvin - 273.15))

    assert tensio.conform(seawater, "seawater").passed


def test_a_failed_assertion_reads_as_the_diagnosis():
    with pytest.raises(AssertionError, match="Tc is 647.3, should be 647.096"):
        tensio.assert_conforms(lambda kelvin: iapws(kelvin, 647.3), "water")


def test_a_function_that_always_raises_fails_with_its_exception():
    with pytest.raises((AssertionError, tensio.Error), match="ZeroDivisionError"):
        tensio.assert_conforms(lambda kelvin: 1 / 0)


def test_an_interrupt_in_the_function_is_no_refusal():
    def interrupted(kelvin):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tensio.conform(interrupted)


def test_a_report_writes_its_folder_and_shows_its_plots(tmp_path):
    report = tensio.check("water", title="<Mine>", plot_format="png")
    report.write(tmp_path)
    assert list(tmp_path.glob("*.png")) and not list(tmp_path.glob("*.svg"))
    assert "&lt;Mine&gt;" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<svg" in report._repr_html_() and "<body" not in report._repr_html_()


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        ("absent.csv", {}, "absent.csv"),
        (COLUMNS, {"alow_outside": 1}, "allow_outside"),
        (COLUMNS, {"to": 25}, "no unit"),
        (COLUMNS, {"decision_rule": "simple"}, "add `tolerance`, as in tolerance=0.5"),
        (COLUMNS, {"allow_partial": "yes"}, "allow_partial=True"),
        (3.5, {}, "cannot be read as data"),
    ],
)
def test_bad_input_raises_an_error_with_its_cause(data, options, words):
    with pytest.raises(tensio.Error, match=words):
        tensio.validate(data, **options)


def test_a_warning_names_a_keyword_and_not_a_flag():
    report = tensio.conform(lambda kelvin: -9999.0 if 300 < kelvin < 400 else iapws(kelvin))
    (note,) = [note for note in report.to_dict()["notes"] if note["code"] == "negative-sigma"]
    assert note["message"].endswith("--sentinel -9999")
    assert any(warning.endswith("sentinel=-9999") for warning in report.warnings)


def test_a_fit_can_be_saved_later_but_not_over_other_files(tmp_path):
    fit, notes = tensio.fit("water"), tmp_path / "notes.txt"
    fit.save(tmp_path / "refit.toml")
    assert tensio.Model(tmp_path / "refit.toml").sigma(300) == fit.model.sigma(300)
    notes.write_text("mine")
    with pytest.raises(tensio.Error, match="other than a model"):
        fit.save(notes)
    with pytest.raises(tensio.Error, match="in place of the data"):
        tensio.compare("water", fit.model)


def test_warnings_are_raised_at_the_line_of_the_user():
    with pytest.warns(tensio.TensioWarning, match="line 3") as caught:
        tensio.validate(COLUMNS)
    assert caught[0].filename == __file__


def test_a_passing_assertion_shows_its_warnings(tmp_path):
    line = Path("python/tests/line.toml").read_text(encoding="utf-8")
    (tmp_path / "line.toml").write_text(line + "[constants]\nunused = 1\n", encoding="utf-8")
    with pytest.warns(tensio.TensioWarning, match="does not use unused"):
        tensio.assert_conforms(lambda kelvin: 76 - 0.15 * (kelvin - 273.15), tmp_path / "line.toml")


@pytest.mark.parametrize(
    "call",
    [
        lambda: tensio.check([]),
        lambda: tensio.compare([]),
        lambda: tensio.compare(data=()),
        lambda: tensio.fit("wegner", data=[]),
        lambda: tensio.validate([]),
    ],
)
def test_an_empty_list_does_not_mean_the_default(call):
    with pytest.raises(tensio.Error, match="is empty"):
        call()


def test_an_answer_must_be_one_real_number():
    with pytest.raises((AssertionError, tensio.Error), match="not a real number"):
        tensio.assert_conforms(lambda kelvin: numpy.complex128(iapws(kelvin) + 3j))
    assert tensio.conform(lambda kelvin: numpy.array([iapws(kelvin)])).passed


def test_findings_have_a_code_and_a_message():
    (wrong,) = tensio.conform(lambda kelvin: iapws(kelvin, 647.3)).findings
    assert wrong.code == "wrong-constant" and "647.3" in wrong.message
    assert "drift" in [found.code for found in tensio.validate("examples/logbook.csv").findings]


def test_a_fit_has_plain_members():
    # A straight line by least squares, which NumPy fits too.
    celsius, sigma = [10, 20, 30, 40, 50], [74.2, 72.8, 71.1, 69.6, 67.9]
    data = {"t (C)": celsius, "sigma (mN/m)": sigma}
    fit = tensio.fit("python/tests/line.toml", data=data, independent_errors=numpy.True_)
    values, covariance = numpy.polyfit(celsius, sigma, 1, cov=True)
    assert fit.parameters == pytest.approx({"slope": values[0], "level": values[1]})
    assert numpy.array(fit.covariance) == pytest.approx(covariance)
    assert list(fit.standard_errors.values()) == pytest.approx(numpy.diag(covariance) ** 0.5)
    assert fit.chi_square == fit.to_dict()["chi_square"]
    assert fit.model.parameters == fit.parameters


def test_audit_and_reduce_give_what_their_commands_give(json_of, tmp_path):
    readings = "examples/readings.csv"
    reduced = tensio.reduce(pandas.read_csv(readings, comment="#"), diameter="0.364mm")
    of_file = json_of(f"reduce {readings} --diameter 0.364mm")
    assert reduced.rows["sigma"] == [row["sigma"] for row in of_file["rows"]]
    table = tmp_path / "table.csv"
    table.write_text("t (C),sigma (mN/m)\n10,74.22\n15,73.49\n20,72.47\n25,71.97\n30,71.19\n")
    (fault,) = tensio.audit(table).findings
    assert (fault.code, fault.details["suggested"]) == ("wrong-cell", "72.74")


def test_the_stubs_are_fresh():
    script = runpy.run_path(".ci/stubs.py")
    written = script["STUB"].read_text(encoding="utf-8")
    assert written == script["stub"](), "run .ci/stubs.py, and commit the result"
    assert "allow_partial: bool | None" in written


def test_the_installed_command_has_the_same_exit_codes(command):
    assert command("eval", "water", "25C").returncode == 0
    assert command("eval", "water", "1500K").returncode == 1
    assert command("eval", "water", "25").returncode == 2
    assert command("conform", "water", "--", sys.executable, "-c", "exit(1)").returncode == 3


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_of_the_manual_run(page, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", Path(page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    (tmp_path / "examples").symlink_to(Path("examples").resolve())
    monkeypatch.chdir(tmp_path)
    Path("page.py").write_text("\n".join(blocks), encoding="utf-8")
    names = runpy.run_path("page.py")
    for name, test in names.items():
        if name.startswith("test_"):
            test()
