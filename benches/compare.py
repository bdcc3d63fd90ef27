#!/usr/bin/env python3
"""Time fits beside md5sum, Siegfried, MediaInfo and ExifTool on the same files, and print the ratios.

    benches/compare.py FOLDER...

Each program gets all the paths in one run. Fewer than 5,000 files are named again and again until
there are that many, since start-up would otherwise be most of a peer's time. Start-up is measured
apart, on one tiny file, and is taken off before the ratios are made.

The runs are interleaved, so a busy machine slows all alike. A peer that is not installed is left
out; Siegfried is the `pygfried` package of this Python.
"""

from __future__ import annotations

import argparse
import importlib.util
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

FEWEST_PATHS = 5000
SIEGFRIED = """
import contextlib, pygfried, sys
for path in open(sys.argv[1]).read().splitlines():
    with contextlib.suppress(Exception):  # It raises one for an empty file or a broken container.
        pygfried.identify(path)
"""
FITS_RUNS = {
    "fits": ["--format", "jsonl"],
    "fits-unvalidated": ["--format", "jsonl", "--no-validate", "--checksum", "none"],
    "fits-puid": ["--format", "puid"],
    "fits-deep": ["--format", "jsonl", "--deep"],
}
PEERS = ("siegfried", "mediainfo", "exiftool")


class Cost(NamedTuple):
    wall: float
    cpu: float


def commands(fits: str) -> dict[str, list[str]]:
    """Each is followed by the name of a list of paths."""
    in_one_run = ["xargs", "-d", "\n", "-s", "2000000", "-a"]
    return {
        "md5sum": ["sh", "-c", 'exec "$@" md5sum', "sh", *in_one_run],
        **{name: [fits, *options, "--files-from"] for name, options in FITS_RUNS.items()},
        "siegfried": [sys.executable, "-c", SIEGFRIED],
        "mediainfo": ["sh", "-c", 'exec "$@" mediainfo', "sh", *in_one_run],
        "exiftool": ["exiftool", "-@"],
    }


def is_installed(name: str) -> bool:
    return bool(importlib.util.find_spec("pygfried") if name == "siegfried" else shutil.which(name))


def measure(name: str, command: list[str], listing: Path) -> Cost:
    started = time.perf_counter()
    child = subprocess.Popen([*command, listing], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    # ExifTool exits 1 for any file that it does not know.
    if child.returncode and name != "exiftool":
        sys.exit(f"{name} ended with status {child.returncode}")
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime)


def medians(chosen: dict[str, list[str]], paths: list[Path], listing: Path, rounds: int) -> dict[str, Cost]:
    """The first round only warms the page cache."""
    listing.write_text("".join(f"{path}\n" for path in paths))
    runs = [{name: measure(name, call, listing) for name, call in chosen.items()} for _ in range(rounds + 1)]
    return {name: Cost(*map(statistics.median, zip(*(run[name] for run in runs[1:])))) for name in chosen}


def print_table(starts: dict[str, Cost], totals: dict[str, Cost]) -> None:
    net = {name: Cost(cost.wall - starts[name].wall, cost.cpu - starts[name].cpu) for name, cost in totals.items()}
    yardsticks = [name for name in ("md5sum", "siegfried") if name in net]
    headings = ["start-up ms", "wall s", "CPU s", *(f"CPU/{name}" for name in yardsticks)]
    print(" " * 17 + "".join(f"{heading:>15}" for heading in headings))
    for name, cost in net.items():
        ratios = [cost.cpu / max(net[yardstick].cpu, 1e-6) for yardstick in yardsticks]
        print(f"{name:17}" + "".join(f"{figure:15.3f}" for figure in (starts[name].wall * 1000, *cost, *ratios)))


def main() -> None:
    usual = ["fits", "fits-unvalidated", "fits-puid", *PEERS]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER", help="folders, or single files")
    parser.add_argument("--fits", default="target/release/fits", help="the program to time")
    parser.add_argument("--rounds", type=int, default=5, help="timed runs of each program, after one to warm up")
    parser.add_argument("--only", nargs="+", choices=[*FITS_RUNS, *PEERS], default=usual, help="besides md5sum")
    args = parser.parse_args()

    found = sorted(file.absolute() for path in args.paths for file in [path, *path.rglob("*")] if file.is_file())
    # The lists have one path a line, in UTF-8.
    files = [file for file in found if str(file).isprintable()]
    if not files or not shutil.which(args.fits) or args.rounds < 1:
        parser.error("needs some files, one round or more, and a built fits (cargo build --release)")
    paths = files * -(-FEWEST_PATHS // len(files))
    missing = [name for name in args.only if name in PEERS and not is_installed(name)]
    for name in missing:
        print(f"{name} is not installed", file=sys.stderr)
    chosen = {name: commands(args.fits)[name] for name in ["md5sum", *args.only] if name not in missing}

    with tempfile.TemporaryDirectory() as scratch:
        listing, tiny = Path(scratch, "paths"), Path(scratch, "tiny.txt")
        tiny.write_text("A line.\n")
        starts = medians(chosen, [tiny], listing, args.rounds)
        totals = medians(chosen, paths, listing, args.rounds)

    megabytes = sum(path.stat().st_size for path in paths) / 1e6
    print(f"{len(paths)} paths of {len(files)} files, {megabytes:.0f} MB; median of {args.rounds} runs")
    print_table(starts, totals)


if __name__ == "__main__":
    main()
