import hashlib
import os
import struct
import tempfile
import unittest
from pathlib import Path

import fits_toolset as fits


def tiff_with_no_resolution():
    tags = [(256, 1), (257, 1), (258, 8), (259, 1), (262, 1), (273, 8), (278, 1), (279, 1)]
    entries = b"".join(struct.pack("<HHII", tag, 3, 1, value) for tag, value in tags)
    return b"II*\0" + struct.pack("<IBxH", 10, 128, len(tags)) + entries + bytes(4)


class FitsTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def put(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        return path

    def test_a_path_gives_a_typed_report(self):
        report = fits.examine(self.put("a.txt", b"Hello\n"))
        self.assertEqual((report.puid, report.size), ("x-fmt/111", 6))
        self.assertEqual((report.verdict, report.depth), ("sound", "decoded"))
        self.assertEqual(report.metadata["text"]["charset"], "US-ASCII")
        self.assertIn(hashlib.md5(b"Hello\n").hexdigest(), report.xml)

    def test_damaged_bytes_give_findings(self):
        report = fits.examine(b"<?xml version='1.0'?><a>", "a.xml")
        self.assertEqual((report.verdict, report.impact), ("damaged", "content-lost"))
        self.assertEqual(report.findings[0].code, "xml.cut-short")

    def test_settings_apply(self):
        report = fits.Fits(checksums=["sha256"], validate=False).examine(b"Hello\n")
        self.assertEqual(report.checksums, {"sha256": hashlib.sha256(b"Hello\n").hexdigest()})
        self.assertEqual(report.verdict, "not checked")

    def test_errors_name_their_cause(self):
        with self.assertRaisesRegex(FileNotFoundError, "absent"):
            fits.examine(self.folder / "absent")
        with self.assertRaisesRegex(ValueError, "crc"):
            fits.Fits(checksums=["crc"])

    def test_a_folder_is_walked_past_what_cannot_be_read(self):
        for name in ("b.txt", "sub/c.txt"):
            self.put(name, b"Hello\n")
        os.symlink("absent", self.folder / "a")
        found = [(Path(result.path).name, type(result)) for result in fits.examine_folder(self.folder)]
        self.assertEqual(found, [("a", fits.Unreadable), ("b.txt", fits.Report), ("c.txt", fits.Report)])
        self.assertEqual(len(list(fits.examine_folder(self.folder, recursive=False))), 2)

    def test_a_check_gives_the_failed_rules(self):
        checked = fits.check(self.put("a.tif", tiff_with_no_resolution()), "tiff-baseline")
        self.assertEqual(checked.result, "fails")
        self.assertTrue(any("Resolution" in breach for rule in checked.failed for breach in rule.breaches))
        with self.assertRaises(ValueError):
            fits.check(self.put("a.txt", b"Hello\n"))
