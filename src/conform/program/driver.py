"""Evaluates expressions for tensio: driver [STATEMENT...].

The statements, which import the library, run once. Each line of the input then describes one run,
in JSON. Where it is safe, a run takes place in a forked copy of this process, so that it starts
from a fresh state and may abort.
"""

import os
import sys

# The user's folder may hold a json.py or the like, so our own imports do not look there.
USER_PATH = sys.path[:]
OWN_PATH = [folder for folder in USER_PATH if os.path.abspath(folder) != os.getcwd()]
sys.path[:] = OWN_PATH

import json
import math
import numbers
import traceback
import warnings
from typing import IO, Any, Dict, List

sys.path[:] = USER_PATH

# The first words of the lines that tensio reads. python.rs has the same.
ANSWER = "tensio-answer"
DONE = "tensio-done"


def is_sequence_of_one(value: Any) -> bool:
    is_sequence = isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0
    return is_sequence and len(value) == 1


def format_traceback() -> str:
    """`traceback` imports more modules as it works."""
    path = sys.path[:]
    sys.path[:] = OWN_PATH
    try:
        return traceback.format_exc()
    finally:
        sys.path[:] = path


def answer(value: Any) -> str:
    if is_sequence_of_one(value):
        return answer(next(iter(value)))
    if value is None:
        return "error: None"
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return "error: a complex number"
    if isinstance(value, (bool, str, bytes)):
        raise TypeError(f"the expression gives {value!r}, which is not a number")
    return repr(float(value))


def execute(statements: List[str], scope: Dict[str, object]) -> None:
    for statement in statements:
        exec(compile(statement, "--import or --setup", "exec"), scope)  # noqa: S102 - that is its job


def evaluate(run: Dict[str, Any], scope: Dict[str, object], answers: IO[str]) -> None:
    code = compile(run["expression"].strip(), "--python", "eval")
    execute(run["setup"], scope)
    first_traceback = ""
    for request in run["requests"].splitlines():
        kelvin, *salinity = map(float, request.split())
        scope.update(T=kelvin, t=round(kelvin - 273.15, 12), S=salinity[0] if salinity else 0.0)
        try:
            text = answer(eval(code, scope))
        except (Exception, SystemExit) as error:  # noqa: BLE001 - any of them is a refusal
            first_traceback = first_traceback or format_traceback()
            text = " ".join(f"error: raised {type(error).__name__}: {error}".split())[:200]
        answers.write(f"{ANSWER} {text}\n")
    sys.stdout.flush()
    sys.stderr.write(first_traceback)


def evaluate_in_copy(run: Dict[str, Any], scope: Dict[str, object], answers: IO[str]) -> int:
    """Gives the status of the copy, as `waitpid` does."""
    copy = os.fork()
    if copy:
        return os.waitpid(copy, 0)[1]
    code = 1
    try:
        evaluate(run, scope, answers)
        code = 0
    except BaseException:  # noqa: BLE001 - the copy must never return to the loop of runs
        sys.stderr.write(format_traceback())
    finally:
        flush()
        os._exit(code)


def flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (AttributeError, OSError, ValueError):
            pass  # The library has closed or replaced it.


def entries(folder: str) -> int:
    return len(os.listdir(folder)) if os.path.isdir(folder) else 0


def can_fork(open_files: int) -> bool:
    """A copy would lack the library's threads, and would share its place in each open file."""
    # The system libraries of macOS run threads that cannot be counted from here.
    if sys.platform == "darwin" or not hasattr(os, "fork") or entries("/dev/fd") > open_files:
        return False
    # Libraries that allow a fork, such as OpenBLAS, stop their threads for it. So try one first.
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            copy = os.fork()
            if not copy:
                os._exit(0)
            status = os.waitpid(copy, 0)[1]
        except OSError:
            return False
    threading = sys.modules.get("threading")
    threads = max(entries("/proc/self/task"), threading.active_count() if threading else 1)
    return status == 0 and threads == 1 and not complaints


def main() -> None:
    statements = sys.argv[1:]
    del sys.argv[1:]
    # The library reads nothing, and whatever it prints, from Python or from C, goes to stderr.
    runs = os.fdopen(os.dup(0), encoding="utf-8")
    answers = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8", errors="replace")
    stderr = os.dup(2)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        # A pipe may have a code page that cannot hold what the library prints.
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]

    def done(word: object) -> None:
        flush()
        os.write(stderr, f"\n{DONE}\n".encode())
        # The newline ends anything that a wrapper of the interpreter has printed.
        answers.write(f"\n{DONE} {word}\n")

    scope: Dict[str, object] = {"math": math, "__name__": "__tensio__"}
    open_files = entries("/dev/fd")
    execute(statements, scope)
    forks = can_fork(open_files)
    done("forks" if forks else "stays")
    for line in runs:
        if forks:
            done(evaluate_in_copy(json.loads(line), scope, answers))
        else:
            evaluate(json.loads(line), scope, answers)
            done(0)


main()
