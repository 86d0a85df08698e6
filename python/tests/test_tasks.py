import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pandas
import polars
import pytest
import tensio

COLUMNS = {"t (°C)": [20, 25, 30], "sigma (mN/m)": [72.7, None, 60.0]}
LABORATORIES = "examples/laboratories.csv"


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


@pytest.mark.parametrize(
    "frame",
    [
        COLUMNS,
        pandas.DataFrame(COLUMNS),
        pandas.DataFrame(COLUMNS).set_index("t (°C)"),
        polars.DataFrame(COLUMNS),
    ],
)
def test_a_frame_reads_like_a_file(frame):
    report = tensio.validate(frame, model="water")
    rows = report.to_dict()["rows"]
    assert [(row["temperature"], row["sigma"]) for row in rows] == [(293.15, 72.7), (303.15, 60.0)]
    assert not report.passed and not report
    assert "FAIL" in str(report) and "line 3" in str(report)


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
    report = tensio.check("water", title="<Mine>")
    report.write(tmp_path)
    assert "&lt;Mine&gt;" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<svg" in report._repr_html_() and "<body" not in report._repr_html_()


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        ("absent.csv", {}, "absent.csv"),
        (COLUMNS, {"alow_outside": 1}, "allow_outside"),
        (COLUMNS, {"to": 25}, "no unit"),
        ({"t (C)": [20, 25], "sigma": [72.7]}, {}, "one value for each row"),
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
    assert any(warning.endswith('sentinel="-9999"') for warning in report.warnings)


def test_a_fit_can_be_saved_later_but_not_over_other_files(tmp_path):
    fit, notes = tensio.fit("water"), tmp_path / "notes.txt"
    fit.save(tmp_path / "refit.toml")
    assert tensio.Model(tmp_path / "refit.toml").sigma(300) == fit.model.sigma(300)
    notes.write_text("mine")
    with pytest.raises(tensio.Error, match="other than a model"):
        fit.save(notes)
    with pytest.raises(tensio.Error, match="in place of the data"):
        tensio.compare("water", fit.model)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_long_work_lets_other_threads_run_and_stops_on_ctrl_c(tmp_path):
    code = f"""
import os, signal, threading, time, tensio
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    tensio.fit("water", bootstrap=1_000_000, save={str(tmp_path / "never.toml")!r})
except KeyboardInterrupt:
    time.sleep(0.5)
    raise
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert run.returncode == -signal.SIGINT and "panicked" not in run.stderr
    assert not list(tmp_path.iterdir())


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
