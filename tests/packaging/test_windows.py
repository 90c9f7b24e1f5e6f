"""Holds plcs.exe, under Wine, against the program for Linux. `tests/packaging/run DIR` sets Wine up and runs these."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
DIST = Path(os.environ["DIST"])
DEVICES = Path(os.environ["WINEPREFIX"]) / "dosdevices"
LINUX = [str(DIST / "plcs")]
WINDOWS = ["wine", str(DIST / "plcs.exe")]


class Windows(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "data").mkdir()
        shutil.copy(EXAMPLES / "march.stp", self.folder / "data")

    def run_on(self, system: list[str], *args: str, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
        return subprocess.run([*system, *args], cwd=folder or self.folder, capture_output=True, text=True, timeout=120)

    def report(self, *args: str, folder: Path | None = None) -> Any:
        return json.loads(self.run_on(WINDOWS, "check", *args, folder=folder).stdout)

    def mount(self, device: str) -> None:
        """Gives Wine a folder that holds data/march.stp, as a drive or a share."""
        elsewhere = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(self.folder / "data", elsewhere / "data")
        link = DEVICES / device
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(elsewhere)
        self.addCleanup(link.unlink)

    def test_every_report_is_that_of_linux(self) -> None:
        shutil.copy(EXAMPLES / "sorties.csv", self.folder / "data/März.csv")
        (self.folder / "data/notes.txt").touch()
        for form in "pretty json sarif junit github gitlab html".split():
            on_linux, on_windows = (self.run_on(it, "check", "data", "--format", form) for it in (LINUX, WINDOWS))
            self.assertEqual((on_windows.stdout, on_windows.returncode), (on_linux.stdout, 1))

    def test_wildcards_are_expanded_and_brackets_are_not(self) -> None:
        for name in ("a[1].STP", "a1.stp", "b.txt"):
            shutil.copy(EXAMPLES / "valid.stp", self.folder / "data" / name)

        def files(pattern: str) -> list[str]:
            return [file["path"] for file in self.report("--format", "json", pattern)["files"]]

        self.assertEqual(files(r"data\*.stp"), ["data/a1.stp", "data/a[1].STP", "data/march.stp"])
        self.assertEqual(files("d?ta/a[1]*"), ["data/a[1].STP"])
        self.assertEqual(self.run_on(WINDOWS, "check", "*.absent").returncode, 2)

    def test_a_file_on_another_drive_keeps_its_whole_path(self) -> None:
        self.mount("q:")
        typed = r"Q:\data\march.stp"
        result = self.report("--format", "sarif", typed)["runs"][0]["results"][0]
        self.assertEqual(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "file:///Q:/data/march.stp")
        self.run_on(WINDOWS, "check", typed, "--write-baseline", "known.json")
        self.assertEqual(json.loads((self.folder / "known.json").read_text())["accepted"][0]["path"], "Q:/data/march.stp")
        self.assertEqual(self.run_on(WINDOWS, "check", typed, "--baseline", "known.json").returncode, 0)

    def test_a_baseline_on_a_share_names_the_files_beside_it(self) -> None:
        self.mount("unc/depot/plcs")
        self.run_on(WINDOWS, "check", r"\\depot\plcs\data", "--write-baseline", r"\\depot\plcs\known.json")
        checked = self.run_on(LINUX, "check", "data", "--baseline", "known.json", folder=DEVICES / "unc/depot/plcs")
        self.assertEqual(checked.returncode, 0, checked.stdout)

    def test_a_baseline_of_one_system_holds_on_the_other(self) -> None:
        with zipfile.ZipFile(self.folder / "data/may.zip", "w") as packed:
            for name in ("in\\a.stp", "B.stp"):
                packed.writestr(name, (EXAMPLES / "march.stp").read_bytes())
        self.run_on(LINUX, "check", "data", "--write-baseline", "known.json")
        march = self.folder / "data/march.stp"
        march.write_bytes(march.read_bytes().replace(b"\n", b"\r\n"))
        for typed in ("data", r"DATA\MARCH.STP", r".\Data\May.zip"):
            self.assertEqual(self.run_on(WINDOWS, "check", typed, "--baseline", "known.json").returncode, 0, typed)
        self.run_on(WINDOWS, "check", r"DATA\MARCH.STP", r"Data\MAY.zip", "--write-baseline", "known.json")
        self.assertEqual(self.run_on(LINUX, "check", "data", "--baseline", "known.json").returncode, 0)

    def test_the_configuration_excludes_and_an_input_is_not_overwritten(self) -> None:
        shutil.copy(EXAMPLES / "valid.stp", self.folder / "data")
        (self.folder / "plcs.toml").write_text('exclude = ["data/march.stp"]')
        self.assertEqual(self.run_on(WINDOWS, "check", ".", folder=self.folder / "data").returncode, 0)
        refused = self.run_on(WINDOWS, "check", r"data\valid.stp", "--output", r"DATA\VALID.STP")
        self.assertIn("one of the inputs", refused.stderr)

    def test_a_file_is_repaired_in_place_and_a_workbook_is_written(self) -> None:
        repaired = self.run_on(LINUX, "fix", "--unsafe-fixes", "data/march.stp", "-o", "-").stdout
        self.run_on(WINDOWS, "fix", "--unsafe-fixes", r"data\*.stp")
        self.assertEqual((self.folder / "data/march.stp").read_text(), repaired)
        for system, name in ((LINUX, "a.xlsx"), (WINDOWS, "b.xlsx")):
            self.run_on(system, "new", name)
        sheets = [zipfile.ZipFile(self.folder / name).read("xl/worksheets/sheet1.xml") for name in ("a.xlsx", "b.xlsx")]
        self.assertEqual(*sheets)

    def test_a_rule_that_never_returns_does_not_overflow_the_stack(self) -> None:
        endless = "SCHEMA s; ENTITY a; WHERE f(1); END_ENTITY; FUNCTION f(n : INTEGER) : BOOLEAN; RETURN (f(n)); END_FUNCTION; END_SCHEMA;"
        (self.folder / "s.exp").write_text(endless)
        (self.folder / "a.stp").write_text("ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;DATA;#1=A();ENDSEC;END-ISO-10303-21;")
        self.assertIn("nested calls", self.run_on(WINDOWS, "check", "--schema", "s.exp", "a.stp").stdout)
