"""LibreOffice opens the workbooks that plcs writes, and plcs reads what LibreOffice saves. Python reads its databases.

    PLCS=target/debug/plcs python3 -m unittest discover tests/formats
"""

from __future__ import annotations

import csv
import json
import os
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PLCS = Path(os.environ.get("PLCS", ROOT / "target/debug/plcs")).resolve()

TABLES = {
    "usage": 'id,owner,product,method,start,end,description\n'
    'S-1,Nordwind GmbH,0042,Sortie,2024-03-04T09:30+01:00,2024-03-04T11:05Z,"Prüfung; ""low"",\nthen high"\n'
    "S-2,Nordwind GmbH,0042,Sortie,2024-03-19T21:15:07Z,,'=1+1\n",
    "work": "id,owner,method,work_order,end\nJ-1,Nordwind GmbH,Brakes,25,2024-03-20T16:00Z\n",
    "readings": "id,owner,product,value,unit,date,recorder\nR-1,Nordwind GmbH,0042,1204.5,hour,2024-03-31T17:00Z,Clerk\n",
}
# LibreOffice makes date cells, number cells and a formula of these.
TYPED = "id,owner,product,value,unit,date,recorder\nR-1,Nordwind GmbH,1042,=1200+4.5,hour,2024-03-31 17:00:00,Clerk\n"


def csv_filter(delimiter: str) -> str:
    """In UTF-8, as the cells show, and with a file for each sheet."""
    return f"csv:Text - txt - csv (StarCalc):{ord(delimiter)},34,76,1,,0,false,true,true,false,false,-1"


class Spreadsheets(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))

    def plcs(self, *args: str) -> subprocess.CompletedProcess[str]:
        run = subprocess.run([PLCS, *args], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run

    def instances(self, *args: str) -> str:
        run = self.plcs("expand", *args)
        self.assertEqual(run.stderr, "")
        return run.stdout.partition("DATA;")[2]

    def save(self, file: str, kind: str, folder: str, *options: str) -> None:
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", *options, "--convert-to", kind, "--outdir", folder, file]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True, timeout=300)

    def test_a_listed_workbook_is_the_same_in_every_form_that_it_is_saved_in(self):
        for name, text in TABLES.items():
            (self.folder / f"{name}.csv").write_text(text, encoding="utf-8")
        self.plcs("expand", *(f"{name}.csv" for name in TABLES), "-o", "march.stp")
        self.plcs("list", "march.stp", "-o", "march.xlsx")
        expected = self.instances(*(f"{name}.csv" for name in TABLES))
        for kind in ["xlsx", "ods", "xls"]:
            with self.subTest(kind):
                self.save("march.xlsx", kind, "saved")
                self.assertEqual(self.instances(f"saved/march.{kind}"), expected)
        for delimiter in ",;":
            with self.subTest(delimiter):
                self.save("march.xlsx", csv_filter(delimiter), "saved")
                self.assertEqual(self.instances(*(f"saved/march-{name}.csv" for name in TABLES)), expected)

    def exported(self, output: str) -> dict[str, list[dict[str, object]]]:
        """Writes an export of the tables, and returns the same rows from the JSON export."""
        for name, text in TABLES.items():
            (self.folder / f"{name}.csv").write_text(text, encoding="utf-8")
        files = [f"{name}.csv" for name in TABLES]
        self.plcs("export", *files, "-o", output)
        document = json.loads(self.plcs("export", *files).stdout)
        return {name: document[name] for name in TABLES}

    def test_python_reads_an_exported_database_and_what_it_changes_is_kept(self):
        expected = self.exported("year.sqlite")
        with closing(sqlite3.connect(self.folder / "year.sqlite")) as database:
            self.assertEqual(database.execute("PRAGMA integrity_check").fetchall(), [("ok",)])
            self.assertEqual(database.execute("PRAGMA application_id").fetchone(), (int.from_bytes(b"PLCS"),))
            database.row_factory = sqlite3.Row
            for name, rows in expected.items():
                self.assertTrue(rows)
                self.assertEqual([dict(row) for row in database.execute(f"SELECT * FROM {name}")], rows)
            database.execute("UPDATE usage SET location = 'Hangar 2'")
            database.commit()
        again = subprocess.run([PLCS, "export", "usage.csv", "-o", "year.sqlite"], cwd=self.folder, capture_output=True)
        self.assertEqual(again.returncode, 2)

    def test_an_exported_workbook_opens_with_its_numbers_and_dates(self):
        expected = self.exported("year.xlsx")
        self.save("year.xlsx", csv_filter(","), "saved")
        sheets = {}
        for name, rows in expected.items():
            with open(self.folder / f"saved/year-{name}.csv", encoding="utf-8", newline="") as file:
                sheets[name] = list(csv.DictReader(file))
            for column in ["id", "product", "description", "day"]:
                self.assertEqual([row[column] for row in sheets[name]], [row[column] or "" for row in rows])
        self.assertEqual(sheets["usage"][0]["start"], "2024-03-04 08:30:00 UTC")
        self.assertEqual(sheets["readings"][0]["value"], "1204.5")

    def test_a_new_workbook_opens_with_its_notes_and_its_units(self):
        self.plcs("new", "blank.xlsx")
        self.save("blank.xlsx", "fods", "saved")
        document = (self.folder / "saved/blank.fods").read_text(encoding="utf-8")
        for text in ['table:name="readings"', "Example: SORTIE-17", "&quot;kilometre&quot;", "<number:text-style"]:
            self.assertIn(text, document)
        self.save("blank.xlsx", "xlsx", "saved")
        self.assertIn("template/no-records", self.plcs("check", "saved/blank.xlsx").stdout)

    def test_typed_cells_are_read_by_their_values(self):
        (self.folder / "typed.csv").write_text(TYPED)
        (self.folder / "plain.csv").write_text(TYPED.replace("=1200+4.5", "1204.5"))
        expected = self.instances("--zone", "UTC", "plain.csv")
        for kind in ["xlsx", "ods", "xls"]:
            with self.subTest(kind):
                self.save("typed.csv", kind, "saved", "--infilter=CSV:44,34,76,1,,1033,false,true")
                self.assertEqual(self.instances("--zone", "UTC", f"saved/typed.{kind}"), expected)
        self.save("saved/typed.xlsx", "csv", "again")
        self.assertEqual(self.instances("--zone", "UTC", "again/typed.csv"), expected)
