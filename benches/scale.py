#!/usr/bin/env python3
"""Time each reader on an input of its usual size and on one ten times as large; then on bombs.

    benches/scale.py [NAME...]

Time and memory should grow no faster than the input, and a bomb should be refused quickly.
The inputs are made here. A kind that needs a program which is not installed is left out.
"""

from __future__ import annotations

import argparse
import base64
import bz2
import hashlib
import io
import json
import lzma
import random
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

USUAL_COUNT = 2000
MEMORY_CAP_KB = 256 << 10
SCHEMA = """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="list"><complexType><sequence>
<element name="item" maxOccurs="unbounded"><complexType><simpleContent><extension base="string">
<attribute name="id" type="ID"/></extension></simpleContent></complexType></element></sequence></complexType></element></schema>"""
DOCTYPE = "<!DOCTYPE list [<!ELEMENT list (item*)><!ELEMENT item (#PCDATA)><!ATTLIST item id ID #REQUIRED>]>"


class Kind(NamedTuple):
    # Puts an input of so many texts of 2 kB in a folder, and gives the arguments of fits.
    make: Callable[[Path, list[str]], list[str]]
    needs: str = "sh"


def texts(count: int) -> list[str]:
    chance = random.Random(1)
    words = ["".join(chance.choices("abcdefghilmnoprstu", k=7)) for _ in range(2000)]
    return ["\n".join(" ".join(chance.choices(words, k=8)) for _ in range(32)) + "\n" for _ in range(count)]


def saved(path: Path, data: str | bytes) -> list[str]:
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return [str(path)]


def message(attachments: list[tuple[str, bytes]]) -> str:
    header = "From: a@example.org\nDate: Mon, 4 Mar 2019 10:00:00 +0000\nMIME-Version: 1.0\n"
    parts = (
        f'--b\nContent-Disposition: attachment; filename="{name}"\nContent-Type: application/octet-stream\n'
        f"Content-Transfer-Encoding: base64\n\n{base64.encodebytes(data).decode()}"
        for name, data in attachments
    )
    return f"{header}Content-Type: multipart/mixed; boundary=b\n\n{''.join(parts)}--b--\n"


def warc_record(number: int, text: str) -> str:
    digest = base64.b32encode(hashlib.sha1(text.encode()).digest()).decode()
    fields = f"WARC-Type: resource\nWARC-Record-ID: <urn:x:{number}>\nWARC-Date: 2019-03-04T10:00:00Z\n"
    fields += f"WARC-Target-URI: http://example.org/{number}\nWARC-Block-Digest: sha1:{digest}\n"
    fields += f"Content-Type: text/plain\nContent-Length: {len(text)}\n"
    return f"WARC/1.0\n{fields}\n".replace("\n", "\r\n") + text + "\r\n\r\n"


def listing(items: list[str]) -> str:
    return "<list>" + "".join(f'<item id="i{number}">{text}</item>' for number, text in enumerate(items)) + "</list>"


def tree(folder: Path, items: list[str]) -> str:
    for number, text in enumerate(items):
        (folder / f"tree/{number // 500}").mkdir(parents=True, exist_ok=True)
        saved(folder / f"tree/{number // 500}/{number}.txt", text)
    return str(folder / "tree")


def made_by(command: list[str], output: Path) -> list[str]:
    subprocess.run(command, check=True, capture_output=True)
    return [str(output)]


def zipped(entries: list[tuple[str, bytes]]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, data in entries:
            writer.writestr(name, data)
    return archive.getvalue()


def named(items: list[str]) -> list[tuple[str, bytes]]:
    return [(f"{number}.txt", text.encode()) for number, text in enumerate(items)]


def kinds(fits: str) -> dict[str, Kind]:
    envelope = "From a@example.org Mon Mar  4 10:00:00 2019\n"

    def with_schema(at: Path, items: list[str]) -> list[str]:
        saved(at / "list.xsd", SCHEMA)
        hint = '<list xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation="list.xsd">'
        return ["--schemas", str(at), *saved(at / "a.xml", listing(items).replace("<list>", hint))]

    def bag(at: Path, items: list[str]) -> list[str]:
        return ["bag", *made_by([fits, "bag", tree(at, items), "-o", f"{at}/bag"], at / "bag"), "--verify"]

    def runs(at: Path, items: list[str]) -> list[str]:
        return ["diff", *2 * made_by([fits, tree(at, items), "-r", "--format=csv", "-o", f"{at}/a.csv"], at / "a.csv")]

    return {
        "eml": Kind(lambda at, items: saved(at / "a.eml", message(named(items)))),
        "mbox": Kind(
            lambda at, items: saved(at / "a.mbox", "".join(f"{envelope}{message([it])}\n" for it in named(items)))
        ),
        "json": Kind(lambda at, items: saved(at / "a.json", json.dumps([{"words": it.split()} for it in items]))),
        "jsonl": Kind(lambda at, items: saved(at / "a.jsonl", "".join(json.dumps(it.split()) + "\n" for it in items))),
        "warc": Kind(lambda at, items: saved(at / "a.warc", "".join(map(warc_record, range(len(items)), items)))),
        "dtd": Kind(lambda at, items: saved(at / "a.xml", DOCTYPE + listing(items))),
        "xsd": Kind(with_schema),
        "bzip2": Kind(lambda at, items: saved(at / "a.txt.bz2", bz2.compress("".join(items).encode()))),
        "xz": Kind(lambda at, items: saved(at / "a.txt.xz", lzma.compress("".join(items).encode(), preset=0))),
        "zstd": Kind(
            lambda at, items: made_by(["zstd", *saved(at / "a.txt", "".join(items))], at / "a.txt.zst"), "zstd"
        ),
        "7z": Kind(lambda at, items: made_by(["7z", "a", "-mx=1", f"{at}/a.7z", tree(at, items)], at / "a.7z"), "7z"),
        "iso": Kind(
            lambda at, items: made_by(["xorrisofs", "-R", "-o", f"{at}/a.iso", tree(at, items)], at / "a.iso"),
            "xorrisofs",
        ),
        "members": Kind(lambda at, items: ["--members", *saved(at / "a.zip", zipped(named(items)))]),
        "bag": Kind(bag),
        "diff": Kind(runs),
    }


def bomb(levels: int, width: int, core: bytes) -> bytes:
    """Each level is an archive of `width` messages, to each of which the level below is attached."""
    archive = zipped([("core", core)])
    for _ in range(levels):
        letter = message([("a.zip", archive)]).encode()
        archive = zipped([(f"{number}.eml", letter) for number in range(width)])
    return archive


def cost(command: list[str], capped: bool = False) -> str:
    """By GNU time, since a child of this process would start with its memory."""
    cap = f"ulimit -d {MEMORY_CAP_KB}; " if capped else ""
    timed = ["sh", "-c", cap + 'exec "$@"', "sh", "/usr/bin/time", "-f", "%U %S %M", *command]
    done = subprocess.run(timed, capture_output=True, text=True, check=False)
    user, system, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    verdicts = [line.split(maxsplit=1)[1] for line in done.stdout.splitlines() if line.startswith("  Verdict")]
    outcome = verdicts[0].split(":")[0] if verdicts else f"exit {done.returncode}"
    return f"{user + system:6.2f} s {kilobytes / 1024:4.0f} MB  {outcome:18}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="kinds of input, or bombs; by default, all")
    parser.add_argument("--fits", default="target/release/fits", help="the program to time")
    args = parser.parse_args()
    sizes = [texts(USUAL_COUNT), texts(10 * USUAL_COUNT)]
    for name, kind in kinds(args.fits).items():
        if (args.names and name not in args.names) or not shutil.which(kind.needs):
            continue
        print(f"{name:8}", end="")
        for items in sizes:
            with tempfile.TemporaryDirectory() as folder:
                arguments = kind.make(Path(folder), items)
                as_text = [] if name in ("bag", "diff") else ["--format", "text"]
                print(cost([args.fits, *arguments, *as_text]), end="")
        print(flush=True)
    if args.names and "bombs" not in args.names:
        return
    bombs = {"deep": (25, 1, b"a"), "wide": (4, 12, b"a"), "wider": (3, 60, b"a"), "blank": (3, 10, bytes(200 << 20))}
    for name, shape in bombs.items():
        with tempfile.TemporaryDirectory() as folder:
            [path] = saved(Path(folder, "a.zip"), bomb(*shape))
            for options in ([], ["--deep"], ["--members"]):
                figures = cost([args.fits, path, "--format", "text", *options], capped=True)
                print(
                    f"{name} bomb of {Path(path).stat().st_size} bytes {' '.join(options)}".ljust(44),
                    figures,
                    flush=True,
                )


if __name__ == "__main__":
    main()
