"""The table in docs/benchmarks.md: `python -m benchmarks [PART ...] [--data FOLDER]`. Use an idle machine."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.table import PARTS, measure

_DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "stations"


def main() -> None:
    """Print the table, measuring each part in a process of its own so that its peak memory is its own."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument(
        "--data", type=Path, default=_DATA, help="holds afdc_midwest_792.csv and afdc_us_2026.csv"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}: choose from {', '.join(PARTS)}")
    if not (options.data / "afdc_midwest_792.csv").is_file():
        parser.error(
            f"{options.data} has no afdc_midwest_792.csv: give the folder of the station files with --data"
        )
    print("| What | Measured | Peak memory |\n|---|---|---|")
    for part in options.parts or PARTS:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            print(process.submit(measure, part, options.data).result(), flush=True)


if __name__ == "__main__":
    main()
