#!/usr/bin/env python3
"""Fuzz each parser and decoder, or measure how many lines the corpus reaches.

    tests/fuzz/run.py fuzz [TARGET...] [--seconds N] [--seeds FOLDER]
    tests/fuzz/run.py coverage [TARGET...]

README.md beside this file has the method.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target/fuzzing"
MEMORY_MB = 256
LONGEST_INPUT = 150_000  # A frame of DV fits.
LARGEST_SEED = 60_000
MOST_SEEDS_OF_A_KIND = 400
MOST_FINDS_IN_ONE_GO = 3
REPORTED_FOLDERS = ("parse/", "conformance/profiles/")


class Target(NamedTuple):
    name: str
    extensions: list[str]
    sources: list[str]

    @property
    def corpus(self) -> Path:
        return WORK / "corpus" / self.name


def build(verb: str) -> Path:
    environment = {**os.environ, "RUSTC_WRAPPER": str(ROOT / "tests/fuzz/instrument"), "FITS_FUZZ_BUILD": verb}
    command = ["cargo", "build", "-p", "fits-fuzz", "--profile", "fuzz"]
    if verb == "coverage":
        # Cargo does not see the wrapper's flags. Another setting makes it keep the two builds apart.
        command += ["--config", "profile.fuzz.package.fits-toolset.opt-level=0"]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    return ROOT / "target/fuzz/fits-fuzz"


def targets_of(program: Path, names: list[str]) -> list[Target]:
    environment = {**os.environ, "LLVM_PROFILE_FILE": os.devnull}
    listed = subprocess.run([program], env=environment, capture_output=True, text=True, check=True).stdout
    rows = [line.split("\t") for line in listed.splitlines()]
    known = {name: Target(name, extensions.split(), sources.split()) for name, extensions, sources in rows}
    if unknown := set(names) - known.keys():
        sys.exit(f"no such target: {', '.join(sorted(unknown))}. There are: {', '.join(known)}")
    return [known[name] for name in names or known]


def words_in(source: str) -> Iterator[bytes]:
    """The short strings and the hexadecimal numbers of some Rust code, the numbers in both byte orders."""
    code = source.split("#[cfg(test)]")[0]
    for literal in re.findall(r'"((?:[^"\\\n]|\\.){2,64})"', code):
        # Sentences, formats and finding codes are nothing that a file holds.
        if literal.isascii() and literal.count(" ") < 2 and not re.search(r"[{}]|^\w+\.[\w-]+$|\\[^xnrt0]", literal):
            yield literal.replace(r"\0", r"\x00").encode().decode("unicode_escape").encode("latin-1")
    for digits in re.findall(r"\b0x([0-9a-fA-F_]{3,})", code):
        number = bytes.fromhex(digits.replace("_", "").zfill(32)).lstrip(b"\0")
        yield from (number, number[::-1])


def write_dictionary(target: Target) -> Path:
    roots = [ROOT / "src" / source for source in target.sources]
    files = [file for root in roots for file in (root.rglob("*.rs") if root.is_dir() else [root])]
    words = {word for file in files for word in words_in(file.read_text("utf8")) if word} | {b"@@@@"}
    if any(source.startswith(("parse/pdf", "conformance/profiles/pdf")) for source in target.sources):
        words |= {b"/" + word + b" " for word in words if word.isalnum() and len(word) < 60}
    path = WORK / "dictionaries" / target.name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in sorted(words)))
    return path


def add_seeds(target: Target, files: list[Path]) -> None:
    """Copies the smallest files that have one of the target's extensions."""
    for extension in target.extensions:
        for file in [file for file in files if file.suffix.lower() == f".{extension}"][:MOST_SEEDS_OF_A_KIND]:
            data = file.read_bytes()
            (target.corpus / hashlib.sha1(data).hexdigest()).write_bytes(data)


def fuzz_once(program: Path, target: Target, seconds: int) -> tuple[int, int, bool]:
    """The number of runs, the peak memory in MB, and whether it ended without a find."""
    finds, log = WORK / "finds" / target.name, WORK / "logs" / target.name
    for folder in (finds, log.parent):
        folder.mkdir(parents=True, exist_ok=True)
    options = [
        f"-max_total_time={seconds}",
        f"-max_len={LONGEST_INPUT}",
        f"-rss_limit_mb={MEMORY_MB}",
        f"-dict={write_dictionary(target)}",
        f"-artifact_prefix={finds}/",
        *("-timeout=10", "-print_final_stats=1", "-reload=0", "-verbosity=0", "-entropic_scale_per_exec_time=1"),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        settings = {"FITS_FUZZ_TARGET": target.name, "FITS_FUZZ_SEEDS": str(target.corpus), "TMPDIR": scratch}
        done = subprocess.run(
            [program, *options, target.corpus], env=os.environ | settings, capture_output=True, check=False
        )
    said = done.stderr.decode(errors="replace")
    with log.open("a") as file:
        file.write(said[-20_000:])
    stats = dict(re.findall(r"stat::(\w+):\s+(\d+)", said))
    return int(stats.get("number_of_executed_units", 0)), int(stats.get("peak_rss_mb", 0)), done.returncode == 0


def fuzz(program: Path, targets: list[Target], seconds: int, seeds: list[Path]) -> int:
    files = [file for folder in seeds for file in folder.rglob("*") if file.is_file()]
    files = sorted((file for file in files if file.stat().st_size <= LARGEST_SEED), key=lambda it: it.stat().st_size)
    all_finds = 0
    for target in targets:
        target.corpus.mkdir(parents=True, exist_ok=True)
        add_seeds(target, files)
        end, runs, peak, finds = time.monotonic() + seconds, 0, 0, 0
        while finds < MOST_FINDS_IN_ONE_GO and (left := round(end - time.monotonic())) > 0:
            count, memory, is_clean = fuzz_once(program, target, left)
            runs, peak, finds = runs + count, max(peak, memory), finds + (not is_clean)
            if is_clean:
                break
        line = f"{target.name}\t{runs} runs\t{peak} MB\t{finds} finds"
        print(line, flush=True)
        with (WORK / "runs.tsv").open("a") as ledger:
            print(line, file=ledger)
        all_finds += finds
    return all_finds


def llvm_tool(name: str) -> str:
    """One that reads what this rustc's LLVM writes."""
    about = subprocess.run(["rustc", "-vV"], capture_output=True, text=True, check=True).stdout
    major = re.findall(r"LLVM version: (\d+)", about)[0]
    return shutil.which(f"{name}-{major}") or name


def coverage(program: Path, targets: list[Target]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for target in targets:
            inputs = sorted(target.corpus.glob("*"))
            settings = {
                "FITS_FUZZ_TARGET": target.name,
                "LLVM_PROFILE_FILE": f"{scratch}/%m.profraw",
                "TMPDIR": scratch,
            }
            for first in range(0, len(inputs), 5000):
                command = [program, *inputs[first : first + 5000]]
                if subprocess.run(command, env=os.environ | settings, capture_output=True, check=False).returncode:
                    print(f"{target.name}: an input fails, so some are not counted", file=sys.stderr)
        merged = WORK / "coverage.profdata"
        subprocess.run(
            [llvm_tool("llvm-profdata"), "merge", "-sparse", *Path(scratch).glob("*.profraw"), "-o", merged], check=True
        )
    export = [llvm_tool("llvm-cov"), "export", "-summary-only", f"-instr-profile={merged}", str(program)]
    reached: Counter[str] = Counter()
    lines: Counter[str] = Counter()
    for file in json.loads(subprocess.run(export, capture_output=True, check=True).stdout)["data"][0]["files"]:
        path = file["filename"].removeprefix(f"{ROOT}/").removeprefix("src/")
        for folder in (folder for folder in REPORTED_FOLDERS if path.startswith(folder)):
            inner, is_nested, _ = path.removeprefix(folder).partition("/")
            for row in (folder, folder + inner) if is_nested else (folder,):
                reached[row] += file["summary"]["lines"]["covered"]
                lines[row] += file["summary"]["lines"]["count"]
    for row in sorted(lines):
        print(f"{row:32} {reached[row]:6} of {lines[row]:6} lines {reached[row] / lines[row]:7.1%}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("verb", choices=["fuzz", "coverage"])
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="by default, all")
    parser.add_argument("--seconds", type=int, default=30, help="for each target")
    parser.add_argument(
        "--seeds", type=Path, action="append", default=[], metavar="FOLDER", help="further files to start from"
    )
    parser.add_argument("--program", type=Path, help="one that is built already")
    args = parser.parse_intermixed_args()
    program = args.program or build(args.verb)
    targets = targets_of(program, args.targets)
    if args.verb == "coverage":
        coverage(program, targets)
        return 0
    finds = fuzz(program, targets, args.seconds, args.seeds)
    if finds:
        print(f"The inputs are under {WORK / 'finds'}, and what they did under {WORK / 'logs'}.", file=sys.stderr)
    return int(finds > 0)


if __name__ == "__main__":
    sys.exit(main())
