import copy
import pickle
import signal
import subprocess
import sys

import pytest
import tensio

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs fork or a POSIX signal")
pytestmark = pytest.mark.filterwarnings("ignore::tensio.TensioWarning")
LINE = 'substance = "water"\nformula = "a - 0.15 * t"\n[parameters]\na = 76.0\n'


def python(code):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


def test_a_model_can_be_pickled_and_outlives_its_file(tmp_path):
    path = tmp_path / "line.toml"
    path.write_text(LINE)
    models = [tensio.Model("water"), tensio.Model(path), tensio.fit("wegner").model]
    path.unlink()
    for model in models:
        for twin in pickle.loads(pickle.dumps(model)), copy.deepcopy(model), copy.copy(model):
            assert type(twin) is tensio.Model
            assert (twin.id, twin.parameters) == (model.id, model.parameters)
            assert twin.evaluate(300) == pytest.approx(model.evaluate(300))
    assert models[1].sigma("20C") == pytest.approx(73.0)


@posix
def test_a_forked_process_can_work_after_its_parent_has():
    run = python("""
import multiprocessing, tensio
def work(form):
    sigmas = tensio.Model("water").sigma([300.0] * 100_000)
    return tensio.fit(form, bootstrap=200).passed and tensio.check().passed and len(set(sigmas))
work("wegner")
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map_async(work, ["guggenheim", "wegner"]).get(timeout=100))
""")
    assert run.stdout == "[1, 1]\n", run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_ctrl_c_ends_the_work_itself_and_nothing_is_saved(tmp_path):
    run = python(f"""
import os, signal, threading, time, tensio
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    tensio.fit("water", bootstrap=1_000_000, save={str(tmp_path / "never.toml")!r})
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    raise
""")
    assert run.returncode == -signal.SIGINT and "panicked" not in run.stderr
    assert not list(tmp_path.iterdir())
