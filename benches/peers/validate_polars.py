"""The statistics of `tensio validate`, with polars: validate_polars.py FILE

It reads only a clean CSV with the columns `T (K)`, `sigma (mN/m)` and `U (mN/m)`, and neither
hashes it nor looks for patterns, so it has less to do. It finds a row's place in the IAPWS table
by a division, which is polars at its fastest.
"""

import sys
from pathlib import Path

import polars as pl

TABLE = Path(__file__).resolve().parents[2] / "reference-data" / "tables" / "water.csv"
CRITICAL, SCALE, B, MU = 647.096, 235.8, -0.625, 1.256


def model_uncertainty(kelvin: pl.Expr, cell: pl.Expr) -> pl.Expr:
    """Linear in each 5 K cell of the IAPWS table, and constant after the last row."""
    rows = [line.split(",") for line in TABLE.read_text().splitlines() if line[0].isdigit()]
    knots = pl.Series([float(row[0]) + 273.15 for row in rows])
    values = pl.Series([float(row[2]) for row in rows])
    slopes = (values.diff() / knots.diff()).shift(-1).fill_null(0)
    return pl.lit(values - slopes * knots).gather(cell) + pl.lit(slopes).gather(cell) * kelvin


def main(path: str) -> int:
    kelvin, sigma, uncertainty = pl.col("T (K)"), pl.col("sigma (mN/m)"), pl.col("U (mN/m)")
    residual, en = pl.col("residual"), pl.col("en")
    tau = (CRITICAL - kelvin) / CRITICAL
    statistics = (
        pl.scan_csv(path)
        .with_columns(cell=((kelvin - 273.15) / 5).cast(pl.UInt32))
        .with_columns(
            residual=sigma - SCALE * tau**MU * (1 + B * tau),
            stated=model_uncertainty(kelvin, pl.col("cell")),
        )
        .with_columns(en=residual / (uncertainty**2 + pl.col("stated") ** 2).sqrt())
        .select(
            n=pl.len(),
            bias=residual.mean(),
            rms=(residual**2).mean().sqrt(),
            max_abs=residual.abs().max(),
            aad_percent=100 * (residual / sigma).abs().mean(),
            max_en=en.abs().max(),
            outside=(en.abs() > 1).sum(),
            worst=en.abs().arg_max(),
        )
        .collect()
        .row(0, named=True)
    )
    print(statistics)
    return int(statistics["outside"] > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
