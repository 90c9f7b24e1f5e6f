"""Drives plcs.html in Chromium from a `file:` address, and holds what it gives against the program for Linux."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
CASES = ROOT.parent / "shared/cases"
DIST = Path(os.environ["DIST"])
PAGE = DIST / "plcs.html"
HEADER = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;DATA;"
FOOTER = "ENDSEC;END-ISO-10303-21;"
HELP = re.compile('<div class="help">.*?</div></div>', re.DOTALL)


class Page(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        playwright = cls.enterClassContext(sync_playwright())
        cls.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        cls.addClassCleanup(cls.browser.close)
        expect.set_options(timeout=60_000)

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        context = self.enterContext(self.browser.new_context())
        self.requests: list[str] = []
        self.errors: list[str] = []
        context.on("request", lambda request: self.requests.append(request.url))
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(PAGE.as_uri())

    def tearDown(self) -> None:
        self.assertEqual([url for url in self.requests if not url.startswith("blob:")], [PAGE.as_uri()])
        self.assertEqual(self.errors, [])

    def plcs(self, *args: str) -> bytes:
        return subprocess.run([DIST / "plcs", *args], cwd=self.folder, capture_output=True).stdout

    def put(self, name: str, content: str | Path) -> str:
        if isinstance(content, Path):
            shutil.copy(content, self.folder / name)
        else:
            (self.folder / name).write_text(content)
        return name

    def settled(self) -> str:
        expect(self.page.locator("#status")).not_to_have_text("Checking…")
        return self.page.inner_text("#status")

    def add(self, *names: str) -> str:
        self.page.set_input_files("#picker", [self.folder / name for name in names])
        return self.settled()

    def clear(self) -> None:
        self.page.evaluate("change([])")

    def download(self, label: str) -> bytes:
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).click()
        return Path(started.value.path()).read_bytes()

    def assert_report_is_that_of(self, *args: str) -> None:
        shown = self.page.get_attribute("#report", "srcdoc") or ""
        due = self.plcs("check", "--format", "html", *args).decode()
        shown = shown.replace('<base href="about:srcdoc">', "", 1)
        # A help that names an option or a command is worded otherwise on the page, which has neither.
        self.assertEqual(HELP.sub("", shown), HELP.sub("", due))
        for on_page, in_program in zip(HELP.findall(shown), HELP.findall(due), strict=True):
            if not re.search("--[a-z]|plcs ", in_program):
                self.assertEqual(on_page, in_program)

    def test_it_is_at_most_8_mb(self) -> None:
        self.assertLessEqual(PAGE.stat().st_size, 8_000_000)

    @unittest.skipUnless(CASES.is_dir(), "needs ../shared")
    def test_the_shared_cases_give_the_reports_of_the_program(self) -> None:
        for group in ("gate", "tables"):
            cases = json.loads((CASES / group / "expected.json").read_text())
            for name in [name for name, case in cases.items() if not case.get("args")]:
                with self.subTest(f"{group}/{name}"):
                    # A folder comes to the page as a zip.
                    if (CASES / group / name).is_dir():
                        given = Path(shutil.make_archive(str(self.folder / name), "zip", CASES / group / name)).name
                    else:
                        given = self.put(name, CASES / group / name)
                    self.clear()
                    self.add(given)
                    self.assert_report_is_that_of(given)

    def test_the_example_is_checked_and_saved_by_keyboard(self) -> None:
        for key in ("Tab", "Tab", "Enter"):
            self.page.keyboard.press(key)
        expect(self.page.locator("#status")).to_have_text("Failed: 3 errors and 0 warnings.")
        for _ in range(4):
            self.page.keyboard.press("Tab")
        with self.page.expect_download() as started:
            self.page.keyboard.press("Enter")
        name = self.put("march.stp", EXAMPLES / "march.stp")
        self.assertEqual(Path(started.value.path()).read_bytes(), self.plcs("check", "--format", "html", name))

    def test_the_report_works_in_its_frame(self) -> None:
        self.page.click("#example")
        report = self.page.frame_locator("#report")
        report.locator("a[href^='#']").first.click()
        report.locator("#findings input[name=words]").fill("SORTIE-18")
        expect(report.locator("#findings output")).to_have_text("1 of 3 findings")

    def test_a_file_is_dropped_and_a_corrected_one_takes_its_place(self) -> None:
        drop = """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "a.stp"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        for example, verdict in (("march.stp", "Failed"), ("valid.stp", "Passed")):
            self.page.evaluate(drop, (EXAMPLES / example).read_text())
            self.assertTrue(self.settled().startswith(verdict))
        expect(self.page.locator("#files li")).to_have_count(1)

    def test_a_zip_is_repaired_as_the_program_does_it(self) -> None:
        with zipfile.ZipFile(self.folder / "may.zip", "w", zipfile.ZIP_DEFLATED) as packed:
            packed.write(EXAMPLES / "march.stp", "a.stp")
            packed.writestr("b.stp", (EXAMPLES / "valid.stp").read_text().replace("=ORGANIZATION(", "=Organization("))
        self.add("may.zip")
        self.assertEqual(self.download("1 safe repair"), self.plcs("fix", "may.zip", "-o", "-"))
        self.assertEqual(self.download("1 likely repair"), self.plcs("fix", "may.zip", "--unsafe-fixes", "-o", "-"))

    def test_a_supplier_goes_from_a_blank_workbook_to_an_exchange_file(self) -> None:
        (self.folder / "blank.xlsx").write_bytes(self.download("Get a blank workbook"))
        self.plcs("new", "due.xlsx")
        parts = [zipfile.ZipFile(self.folder / name) for name in ("blank.xlsx", "due.xlsx")]
        self.assertEqual(*[{name: packed.read(name) for name in packed.namelist()} for packed in parts])
        self.plcs("list", str(EXAMPLES / "valid.stp"), "-o", "march.xlsx")
        self.assertTrue(self.add("march.xlsx").startswith("Passed"))
        self.assertEqual(self.download("Save the exchange file march.stp"), self.plcs("expand", "march.xlsx"))

    def test_libraries_packs_a_configuration_and_settings_count(self) -> None:
        data = [self.put("flight.xml", EXAMPLES / "own-library/flight.xml"), self.put("a.calls", EXAMPLES / "rules/end-date.fail.calls")]
        self.put("plcs.toml", 'rdl = ["northfield.ttl"]\nrules = ["end-date.tpl"]\nallow = ["rdl/spelling"]')
        self.assertEqual(self.add(*data, "plcs.toml"), "Not checked.")
        expect(self.page.get_by_role("alert")).to_contain_text("plcs.toml names this, and it is not among the files")
        self.add(self.put("northfield.ttl", EXAMPLES / "own-library/northfield.ttl"), self.put("end-date.tpl", EXAMPLES / "rules/end-date.tpl"))
        self.assert_report_is_that_of(*data)
        expect(self.page.locator("#notes")).to_contain_text("does not apply to flight.xml")
        self.page.click("summary")
        self.page.check("[name=together]")
        self.page.check("[value=plausibility]")
        self.settled()
        self.assert_report_is_that_of(*data, "--together", "--profile", "plausibility")

    def test_a_folder_in_the_configuration_stands_for_the_dropped_files_and_what_is_left_out_is_said(self) -> None:
        data = self.put("a.calls", EXAMPLES / "rules/end-date.fail.calls")
        configuration = self.put("plcs.toml", 'rules = ["rules"]\nprevious = ["accepted"]\nbaseline = "known.json"')
        self.assertEqual(self.add(data, configuration), "Not checked.")
        self.assertTrue(self.add(self.put("end-date.tpl", EXAMPLES / "rules/end-date.tpl")).startswith("Failed"))
        expect(self.page.locator("#notes li")).to_contain_text(["no baseline", "earlier deliveries"])

    def test_the_limits_on_depth_hold_within_the_stack(self) -> None:
        def nested(opening: str, core: str, closing: str, depth: int) -> str:
            return opening * depth + core + closing * depth

        def schema(rule: str, function: str = "RETURN (TRUE);") -> str:
            declared = f"ENTITY a; x : OPTIONAL {'LIST OF ' * 250}INTEGER; WHERE {rule}; END_ENTITY;"
            return f"SCHEMA s; {declared} FUNCTION f(n : INTEGER) : BOOLEAN; {function} END_FUNCTION; END_SCHEMA;"

        self.put("a.stp", f"{HEADER}#1=A($);#2=A({nested('(', '1', ')', 250)});{FOOTER}")
        schemas = [
            schema(nested("(", "1", ")", 250) + " > 0"),
            schema("1" + " + 1" * 1000 + " > 0"),
            schema("f(1)", "RETURN (f(n + 1));"),
            schema("f(1)", f"RETURN ({nested('NOT (', 'f(n)', ')', 100)});"),
            schema("f(1)", nested("IF TRUE THEN ", "RETURN (TRUE);", "END_IF;", 250)),
        ]
        deep_xml = nested("<Language id='a'><Language_code>", "en", "</Language_code></Language>", 127)
        deep_rdf = nested("<rdf:Description><rdf:value>", "1", "</rdf:value></rdf:Description>", 127)
        others = [
            {"a.xml": f"<uos schema='PRODUCT_LIFE_CYCLE_SUPPORT'>{deep_xml}</uos>"},
            {"a.rdf": f"<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description rdf:about='urn:a'>"
                      f"<rdf:type rdf:resource='http://www.w3.org/2002/07/owl#Ontology'/></rdf:Description>{deep_rdf}</rdf:RDF>"},
        ]
        for files in [{"s.exp": text} for text in schemas] + others:
            with self.subTest(str(files)[-120:]):
                self.clear()
                status = self.add("a.stp", *(self.put(name, text) for name, text in files.items()))
                self.assertRegex(status, "^(Passed|Failed)", self.page.inner_text("#problem"))

    def test_a_file_that_is_too_large_is_refused_in_plain_words(self) -> None:
        with open(self.folder / "fleet.stp", "wb") as sparse:
            sparse.truncate(600_000_000)
        self.assertEqual(self.add("fleet.stp"), "Not checked.")
        expect(self.page.get_by_role("alert")).to_contain_text("At 600 MB, these files are too large for this page")

    def test_the_policy_forbids_a_connection(self) -> None:
        attempt = """() => new Promise((resolve) => {
            addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
            fetch("data:,x").then(() => resolve("allowed"), () => {});
        })"""
        self.assertEqual(self.page.evaluate(attempt), "connect-src")

    def test_nothing_is_clipped_on_a_phone(self) -> None:
        self.page.set_viewport_size({"width": 360, "height": 740})
        self.add(self.put("a_long_name_" * 6 + ".stp", EXAMPLES / "march.stp"))
        self.page.click("summary")
        self.assertLessEqual(self.page.evaluate("document.documentElement.scrollWidth"), 360)
