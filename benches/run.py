"""Times whole tensio processes beside their peers, and prints the ratios.

    pip install -r benches/requirements.txt && python3 benches/run.py

Each pair runs in turn, after one run to warm the caches, and the medians are compared.
The exit code is 1 if a goal is missed. It needs Linux or macOS, and a C compiler.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MEMORY_GOAL_MB = 300
IMPORT_GOAL = 1.5
IN_PROCESS_GOAL = 15
REFIT_GOAL_SECONDS = 3


@dataclass
class Cost:
    seconds: float
    megabytes: float


def run_once(command: list[str], exit_codes: tuple[int, ...]) -> Cost:
    # Settings that pin an old BLAS kernel would slow the peers unfairly.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")}
    with tempfile.TemporaryFile() as stderr:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=stderr, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in exit_codes:
            stderr.seek(0)
            sys.exit(f"{' '.join(command)} exited {child.returncode}:\n{stderr.read().decode()}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def measure(commands: list[list[str]], runs: int, exit_codes: tuple[int, ...] = (0,)) -> list[Cost]:
    rounds = [[run_once(command, exit_codes) for command in commands] for _ in range(runs + 1)][1:]
    return [
        Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))
        for costs in zip(*rounds, strict=True)
    ]


def write_measurements(path: Path, rows: int) -> None:
    """Synthetic rows: the IAPWS equation with noise well inside their uncertainty."""
    noise = random.Random(1976)
    with path.open("w") as file:
        file.write("T (K),sigma (mN/m),U (mN/m)\n")
        for _ in range(rows):
            kelvin = round(noise.uniform(274, 640), 3)
            tau = 1 - kelvin / 647.096
            sigma = 235.8 * tau**1.256 * (1 - 0.625 * tau) + noise.uniform(-0.05, 0.05)
            file.write(f"{kelvin:.3f},{sigma:.4f},0.10\n")


def write_table(path: Path, rows: int) -> None:
    """The IAPWS equation itself, in equal steps from the triple point to just below Tc."""
    with path.open("w") as file:
        file.write("T (K),sigma (mN/m)\n")
        for index in range(rows):
            kelvin = round(273.16 + index * 373 / rows, 6)
            tau = 1 - kelvin / 647.096
            file.write(f"{kelvin:.6f},{235.8 * tau**1.256 * (1 - 0.625 * tau):.10f}\n")


def write_heights(path: Path, rows: int) -> None:
    """Synthetic readings of capillary rise, near those of water in a bore of 0.364 mm."""
    noise = random.Random(2013)
    with path.open("w") as file:
        file.write("t (C),h (mm)\n")
        for _ in range(rows):
            celsius = noise.uniform(5, 40)
            file.write(f"{celsius:.2f},{81.65 - 0.16 * (celsius - 20):.2f}\n")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def against_peers(tensio: str, work: Path, runs: int) -> bool:
    out, million = str(work / "out"), str(work / "1000000.csv")
    peers_out = str(work / "peers")
    jobs = [
        ("check --out", ["check", "--out", out], "check_numpy", [peers_out], 20),
        (
            "fit --bootstrap 10000 --out",
            ["fit", "water", "--bootstrap", "10000", "--seed", "1", "--out", out],
            "fit_scipy",
            [peers_out],
            20,
        ),
        ("validate, 1 million rows", ["validate", million], "validate_polars", [million], 1),
        (
            "validate --format csv",
            ["validate", million, "--format", "csv"],
            "validate_polars",
            [million, "--csv"],
            1,
        ),
        ("fit, 1 million rows", ["fit", "water", "--data", million], "fit_polars", [million], 1),
    ]
    table("Work", "tensio", "Peer", "Peer's time", "Ratio", "Goal")
    met = True
    for name, arguments, peer, peer_arguments, goal in jobs:
        script = str(ROOT / "benches" / "peers" / f"{peer}.py")
        ours, theirs = measure(
            [[tensio, *arguments], [sys.executable, script, *peer_arguments]], runs
        )
        ratio = theirs.seconds / ours.seconds
        met &= ratio >= goal
        times = (f"{ours.seconds:.3f} s", f"{theirs.seconds:.3f} s")
        row(name, times[0], peer, times[1], f"{ratio:.1f}×", f"{goal}×")
    return met


def fits(tensio: str, work: Path, runs: int) -> bool:
    """A fit inside a process beside one bare `curve_fit`, and every form on a long file."""
    bench = ["cargo", "bench", "--quiet", "--bench", "inner_loops", "--", "fit-2000-rows"]
    printed = subprocess.check_output([*bench, "--output-format", "bencher"], cwd=ROOT, text=True)
    ours = float(re.findall(r"([\d,]+) ns/iter", printed)[0].replace(",", "")) / 1e9
    peer = [str(ROOT / "benches" / "peers" / "fit_polars.py"), str(work / "2000.csv"), "--time"]
    theirs = float(subprocess.check_output([sys.executable, *peer], text=True))
    (refit,) = measure([[tensio, "compare", "--refit", "--data", str(work / "100000.csv")]], runs)
    table("Work", "tensio", "Goal")
    beside = f"{ours / theirs:.1f}× one curve_fit of {1e3 * theirs:.2f} ms"
    row("Fit::run, 2000 rows", f"{1e3 * ours:.1f} ms, {beside}", f"at most {IN_PROCESS_GOAL}×")
    row("compare --refit, 100,000 rows", f"{refit.seconds:.2f} s", f"{REFIT_GOAL_SECONDS} s")
    return ours <= IN_PROCESS_GOAL * theirs and refit.seconds < REFIT_GOAL_SECONDS


def under_a_second(tensio: str, work: Path, runs: int) -> bool:
    source, subject = work / "faulty.c", str(work / "faulty")
    adapter = (ROOT / "examples" / "adapters" / "water.c").read_text()
    source.write_text(adapter.replace("647.096", "647.15"))
    subprocess.run(["cc", "-O2", str(source), "-lm", "-o", subject], check=True)
    jobs = {
        "conform, diagnosing a wrong Tc in C": [
            *("conform", "water", "--require", "uncertainty", "--", subject)
        ],
        "compare, the whole catalogue with proofs": ["compare"],
    }
    table("Work", "tensio", "Goal")
    costs = measure([[tensio, *arguments] for arguments in jobs.values()], runs)
    for name, cost in zip(jobs, costs, strict=True):
        row(name, f"{cost.seconds:.3f} s", "1 s")
    return all(cost.seconds < 1 for cost in costs)


def against_import(tensio: str, _work: Path, runs: int) -> bool:
    """CoolProp's water is another correlation, so the run also diagnoses it, and tries the
    command that grades it against that one."""
    module = "CoolProp.CoolProp"
    conform = [
        *(tensio, "conform", "water", "--interpreter", sys.executable, "--import", module),
        *("--python", f"{module}.PropsSI('I', 'T', T, 'Q', 0, 'Water')", "--sigma-unit", "N/m"),
    ]
    report = subprocess.run(conform, capture_output=True, text=True, check=False)
    if "tensio conform mulero-2012" not in report.stdout:
        sys.exit(f"CoolProp was not diagnosed:\n{report.stdout}{report.stderr}")
    ours, bare = measure([conform, [sys.executable, "-c", f"import {module}"]], runs, (0, 1))
    ratio = ours.seconds / bare.seconds
    table("Work", "tensio", "The import alone", "Ratio", "Goal")
    times = (f"{ours.seconds:.3f} s", f"{bare.seconds:.3f} s")
    row("conform --python, diagnosing CoolProp", *times, f"{ratio:.2f}×", f"at most {IMPORT_GOAL}×")
    return ratio <= IMPORT_GOAL


def at_scale(tensio: str, work: Path, runs: int) -> bool:
    table("Work", "100,000 rows", "1 million rows")
    met = True
    for name, options in (("validate", []), ("validate --out", ["--out", str(work / "large")])):
        files = [str(work / f"{rows}.csv") for rows in (100_000, 1_000_000)]
        costs = measure([[tensio, "validate", file, *options] for file in files], runs)
        met &= costs[1].megabytes < MEMORY_GOAL_MB
        row(name, *(f"{cost.seconds:.3f} s, {cost.megabytes:.0f} MB" for cost in costs))
    pages = [path for path in (work / "large").iterdir() if path.suffix != ".json"]
    size = sum(path.stat().st_size for path in pages) / 1e6
    print(f"\nMarkdown, HTML and plots for 1 million rows: {size:.1f} MB together")
    return met and size < 5


def peak_memory(tensio: str, work: Path, _runs: int) -> bool:
    values, heights = work / "table.csv", work / "heights.csv"
    write_table(values, 1_000_000)
    write_heights(heights, 1_000_000)
    jobs = {
        "audit": ["audit", str(values)],
        "reduce": ["reduce", str(heights), "--diameter", "0.364mm", "--u-height", "0.02mm"],
        "fit": ["fit", "water", "--data", str(work / "1000000.csv")],
        "conform --values": ["conform", "water", "--values", str(values)],
    }
    table("Work, on 1 million rows", "Time", "Peak memory", "Goal")
    met = True
    for name, arguments in jobs.items():
        cost = run_once([tensio, *arguments], (0,))
        met &= cost.megabytes < MEMORY_GOAL_MB
        row(name, f"{cost.seconds:.2f} s", f"{cost.megabytes:.0f} MB", f"{MEMORY_GOAL_MB} MB")
    return met


def in_python(_tensio: str, _work: Path, _runs: int) -> bool:
    """The package of this tree, timed inside one process."""
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", str(ROOT)], check=True)
    script = [sys.executable, str(ROOT / "benches" / "in_process.py")]
    return subprocess.run(script, check=False).returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7)
    runs = parser.parse_args().runs
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    tensio = str(ROOT / "target" / "release" / "tensio")
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for rows in (2000, 100_000, 1_000_000):
            write_measurements(work / f"{rows}.csv", rows)
        parts = (
            against_peers,
            fits,
            under_a_second,
            against_import,
            at_scale,
            peak_memory,
            in_python,
        )
        met = [part(tensio, work, runs) for part in parts]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
