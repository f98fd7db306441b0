"""Runs the experiments of arXiv 2411.17963, section 4, and redraws the figures and tables of validation.md."""

import argparse
import sys
import time
from pathlib import Path

import matplotlib

import advection
import cover
import histories
import scaling
from binding import ROOT
from report import Report

EXPERIMENTS = {
    experiment.__name__: experiment
    for experiment in (
        advection.constant,
        advection.rotation,
        advection.gaussian,
        advection.swirl,
        histories.landau,
        scaling.cfl,
        scaling.timing,
        histories.bump,
        cover.cover,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("paper/run.sh", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(EXPERIMENTS)} (default: all)")
    parser.add_argument("--output", type=Path, default=ROOT / "docs", help="the folder to write to (default: docs)")
    options = parser.parse_args()
    names = options.names or list(EXPERIMENTS)
    if unknown := [name for name in names if name not in EXPERIMENTS]:
        parser.error(f"no experiment is called {unknown[0]}; choose from {', '.join(EXPERIMENTS)}")

    # The same pictures whatever the user's matplotlibrc says.
    matplotlib.rcdefaults()
    matplotlib.rc("font", size=9)
    matplotlib.rc("axes", titlesize=10)
    matplotlib.rc("legend", frameon=False, fontsize=8)
    matplotlib.rc("lines", linewidth=1.2, markersize=3.5)
    start = time.monotonic()
    try:
        report = Report(options.output)
        for number, name in enumerate(names, 1):
            print(f"[{number}/{len(names)}] {name} (at {time.monotonic() - start:.0f} s)", flush=True)
            EXPERIMENTS[name](report)
    except (OSError, RuntimeError) as error:
        sys.exit(f"\nerror: {error}")
    print(f"Done in {time.monotonic() - start:.0f} s: see {report.page} and {report.figures}")


if __name__ == "__main__":
    main()
