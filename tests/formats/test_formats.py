"""Reads each report format with a reader that is not ours, and drives the HTML report in Chromium.

    pip install -r tests/formats/requirements.txt
    PLCS=target/debug/plcs python3 -m unittest discover tests/formats
"""

from __future__ import annotations

import csv
import io
import json
import os
import re
import shutil
import subprocess
import tempfile
import unicodedata
import unittest
import zipfile
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

import html5lib
import jsonschema
import junitparser
import rdflib
from rdflib.namespace import RDF, SH

ROOT = Path(__file__).resolve().parents[2]
PLCS = Path(os.environ.get("PLCS", ROOT / "target/debug/plcs")).resolve()
SARIF_SCHEMA = ROOT.parent / "shared/public/schemas/sarif-schema-2.1.0.json"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FORMATS = ["pretty", "concise", "json", "sarif", "junit", "github", "gitlab", "html", "shacl"]

HOSTILE = '</script><img src=x>]]>&"\x1b[2J\x00\x9b\u202e\n::error::%0A'
SHOWN = r'</script><img src=x>]]>&"\x1b[2J\x00\x9b\u202e\n::error::%0A'
NAME = 'é <b>,#1:%\x1b\n".stp'
SHOWN_NAME = r'é <b>,#1:%\x1b\n".stp'


def activity(identifier: str, day: int = 12, zone: str = ", sense='exact'") -> str:
    return (
        f"/representing_activity_actual(id='{identifier}', id_owner='Depot', method='@1',"
        f" date_class_name='Date_actual_start', year='2024', month='2', day='{day}', hour='9'{zone})/\n"
    )


def calls(*activities: str) -> str:
    return "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/\n" + "".join(activities)


def fleet(products: int, name: str = "SN-{:04}") -> str:
    """Each product has a sortie and two readings. Those of the last one fall."""
    text = calls("@clerk /representing_person_in_organization(last_name='Clerk', org_id='Depot')/\n")
    for month in (1, 2):
        text += f"@m{month} /representing_date_time(year='2024', month='{month}', day='28', hour='17', sense='exact')/\n"
    for n in range(products):
        text += f"@p{n} /representing_product_as_realized(id='{name.format(n)}', id_owner='Depot')/\n"
        text += activity(f"S-{n}").replace("activity_actual(", f"product_usage(items='@p{n}', ")
        for month, value in ((1, 300), (2, 30 if n == products - 1 else 330)):
            text += (
                f"/cumulative_product_usage_feedback(ID='R-{n}-{month}', source_organization='K1', related_product='@p{n}',"
                f" usage_value='{value}', usage_unit='hour', recorded_by='@clerk', record_date='@m{month}')/\n"
            )
    return text


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def plcs(self, *args: str) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run([PLCS, *args], cwd=self.folder, capture_output=True)


class HostileText(Case):
    """Three activities share a hostile identifier, in a file with a hostile name. A second file is absent."""

    def setUp(self) -> None:
        super().setUp()
        (self.folder / "a.calls").write_text(calls(*(activity(f"ID-{n}") for n in range(3))))
        clean = self.plcs("expand", "a.calls").stdout.decode()
        escaped = "\\X2\\" + HOSTILE.encode("utf-16-be").hex().upper() + "\\X0\\"
        # The comment puts raw control bytes on the lines that are quoted.
        (self.folder / NAME).write_text(re.sub(r"'ID-\d'", lambda _: f"/* \x1b[2J<i> */'{escaped}'", clean))

    def report(self, form: str) -> str:
        run = self.plcs("check", "--format", form, str(self.folder / NAME) if form == "sarif" else NAME, "absent\x1b.stp")
        self.assertEqual(run.returncode, 2)
        self.assert_inert(run.stdout.decode() + run.stderr.decode())
        return run.stdout.decode()

    def assert_inert(self, text: str) -> None:
        self.assertEqual({c for c in text if unicodedata.category(c) in ("Cc", "Cf")} - {"\n", "\t"}, set())

    def assert_twice(self, texts: list[str]) -> None:
        self.assertEqual(sum(SHOWN in text for text in texts), 2, texts)

    def test_every_format_names_the_file_that_was_not_checked(self) -> None:
        for form in FORMATS:
            with self.subTest(form):
                self.assertIn("absent", self.report(form))

    def test_concise(self) -> None:
        lines = self.report("concise").splitlines()
        self.assert_twice([line for line in lines if re.match(re.escape(SHOWN_NAME) + r":\d+:\d+: error\[", line)])

    def test_json(self) -> None:
        found = json.loads(self.report("json"))["diagnostics"]
        self.assertEqual([finding["path"] for finding in found], [NAME, NAME])
        self.assert_twice([finding["message"] for finding in found])

    def test_sarif(self) -> None:
        run = json.loads(self.report("sarif"))["runs"][0]
        self.assertFalse(run["invocations"][0]["executionSuccessful"])
        # A message may hold links, so SARIF has a backslash before each bracket or backslash that is only text.
        self.assert_twice([re.sub(r"\\([][\\])", r"\1", result["message"]["text"]) for result in run["results"]])
        self.assertEqual(len({str(result["partialFingerprints"]) for result in run["results"]}), 3)
        for result in run["results"][1:]:
            self.assertEqual(run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"], result["ruleId"])
            for location in (result["locations"][0], result["relatedLocations"][0]):
                uri = location["physicalLocation"]["artifactLocation"]["uri"]
                self.assertRegex(uri, r"^[\w.%-]+$")
                self.assertEqual(unquote(uri), NAME)

    @unittest.skipUnless(SARIF_SCHEMA.exists(), "needs ../shared")
    def test_sarif_follows_its_schema(self) -> None:
        (self.folder / "slip.calls").write_text(calls(activity("A-1").replace("method", "metod")))
        examples = self.plcs("check", "--format", "sarif", "slip.calls", str(ROOT / "examples/march.stp")).stdout.decode()
        self.assertIn('"fixes"', examples)
        for log in (self.report("sarif"), examples):
            jsonschema.validate(json.loads(log), json.loads(SARIF_SCHEMA.read_text()))

    def test_junit(self) -> None:
        suites = junitparser.JUnitXml.fromstring(self.report("junit").encode())
        self.assertEqual((suites.tests, suites.failures, suites.errors), (3, 2, 1))
        self.assert_twice([result.message for suite in suites for case in suite for result in case.result])

    def test_github(self) -> None:
        commands = [re.fullmatch(r"::(\w+) ([^:]*)::(.*)", line) for line in self.report("github").splitlines()]
        parsed = [command.groups() for command in commands if command]
        self.assertEqual([kind for kind, _, _ in parsed], ["error", "error", "error", "notice"])
        self.assertEqual(len(parsed), len(commands))
        self.assertEqual(unquote(dict(pair.split("=") for pair in parsed[1][1].split(","))["file"]), SHOWN_NAME)
        self.assert_twice([unquote(message) for _, _, message in parsed])

    def test_gitlab(self) -> None:
        issues = json.loads(self.report("gitlab"))
        self.assertEqual([issue["severity"] for issue in issues], ["blocker", "major", "major"])
        self.assertEqual(len({issue["fingerprint"] for issue in issues}), 3)
        self.assertEqual(issues[1]["location"]["path"], NAME)
        self.assert_twice([issue["description"] for issue in issues])

    def test_shacl(self) -> None:
        graph = rdflib.Graph().parse(data=self.report("shacl"), format="turtle")
        [report] = graph.subjects(RDF.type, SH.ValidationReport)
        self.assertEqual(graph.value(report, SH.conforms), rdflib.Literal(False))
        results = list(graph.objects(report, SH.result))
        for required in (SH.focusNode, SH.resultSeverity, SH.sourceConstraintComponent):
            self.assertEqual([len(list(graph.objects(result, required))) for result in results], [1, 1, 1])
        self.assert_twice([str(graph.value(result, SH.resultMessage)) for result in results])

    def test_html(self) -> None:
        page = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(self.report("html"))
        self.assertEqual((len(page.findall(".//script")), page.findall(".//img")), (1, []))
        self.assertEqual(page.findall(".//code/i"), [])
        self.assert_twice(["".join(heading.itertext()) for heading in page.iter("h4")])


class PassedOver(Case):
    """A zip holds a sound file, and more others than a summary names. One of them has a hostile name."""

    OTHERS = [f"note-{n:02}.txt" for n in range(11)] + [NAME + ".txt"]
    PATHS = [f"march.zip/{name}" for name in OTHERS]
    SHOWN_PATHS = PATHS[:-1] + [f"march.zip/{SHOWN_NAME}.txt"]

    def report(self, form: str) -> str:
        with zipfile.ZipFile(self.folder / "march.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.calls", calls(activity("A-1")))
            for name in self.OTHERS:
                archive.writestr(name, "")
        run = self.plcs("check", "--format", form, "march.zip")
        self.assertEqual(run.returncode, 0)
        self.assertNotIn(b"\x1b", run.stdout + run.stderr)
        return run.stdout.decode()

    def test_json(self) -> None:
        self.assertEqual(json.loads(self.report("json"))["passed_over"], self.PATHS)

    def test_sarif(self) -> None:
        log = json.loads(self.report("sarif"))
        notes = log["runs"][0]["invocations"][0]["toolExecutionNotifications"][1:]
        uris = [note["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for note in notes]
        self.assertEqual([unquote(uri) for uri in uris], self.PATHS)
        if SARIF_SCHEMA.exists():
            jsonschema.validate(log, json.loads(SARIF_SCHEMA.read_text()))

    def test_junit(self) -> None:
        suites = junitparser.JUnitXml.fromstring(self.report("junit").encode())
        self.assertEqual([suite.name for suite in suites if suite.skipped], self.SHOWN_PATHS)

    def test_github(self) -> None:
        notice, _summary = self.report("github").splitlines()
        self.assertEqual(unquote(notice).splitlines()[1:], self.SHOWN_PATHS)

    def test_gitlab(self) -> None:
        issues = json.loads(self.report("gitlab"))
        self.assertEqual([issue["location"]["path"] for issue in issues if issue["severity"] == "info"], self.PATHS)

    def test_shacl(self) -> None:
        graph = rdflib.Graph().parse(data=self.report("shacl"), format="turtle")
        paths = graph.objects(None, rdflib.URIRef("urn:plcs-validator:passedOver"))
        self.assertEqual(sorted(map(str, paths)), self.SHOWN_PATHS)

    def test_html(self) -> None:
        page = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(self.report("html"))
        self.assertEqual([line.text for line in page.findall(".//li/details/div")], self.SHOWN_PATHS)


class HostileProduct(Case):
    NAME = '=1+1,"</svg><img src=x>'

    def setUp(self) -> None:
        super().setUp()
        (self.folder / "a.calls").write_text(fleet(1, self.NAME))

    def test_csv(self) -> None:
        [row] = csv.DictReader(io.StringIO(self.plcs("summary", "--format", "csv", "a.calls").stdout.decode()))
        self.assertEqual((row["id"], row["usages"], row["reading_value"]), ("'" + self.NAME, "1", "30"))

    def test_html(self) -> None:
        report = self.plcs("check", "--format", "html", "a.calls").stdout.decode()
        page = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(report)
        self.assertEqual(page.findall(".//img"), [])
        self.assertEqual(page.findtext(".//summary/span/b"), self.NAME)
        drawings = list(page.iter("{http://www.w3.org/2000/svg}svg"))
        self.assertEqual([bool(drawing.get("aria-label")) for drawing in drawings], [True] * 3)


class ManyFindings(Case):
    def test_sarif_keeps_within_what_github_takes(self) -> None:
        (self.folder / "a.stp").write_text("#1=ORGANIZATION('K1','Depot');\n" * 25_010)
        run = json.loads(self.plcs("check", "--format", "sarif", "a.stp").stdout)["runs"][0]
        self.assertEqual([result["level"] for result in run["results"]], ["error"] * 25_000)
        self.assertIn("10 results are left out", str(run["invocations"]))


@unittest.skipUnless(CHROMIUM, "needs Chromium")
class Browser(Case):
    def evaluate(self, script: str, *options: str) -> Any:
        """Runs the body of a function at the end of the report on a.calls, and gives what it returns."""
        page = self.plcs("check", "--format", "html", "a.calls", *options).stdout.decode()
        probe = f"<script>document.body.textContent = JSON.stringify((() => {{ {script} }})())</script>"
        (self.folder / "page.html").write_text(page.replace("</body>", probe + "</body>"))
        flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
        flags += " --disable-component-update --disable-sync --dump-dom"
        flags += " --no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
        command = [str(CHROMIUM), *flags.split(), f"--user-data-dir={self.folder / 'profile'}"]
        run = subprocess.run([*command, (self.folder / "page.html").as_uri()], capture_output=True, timeout=300)
        body: ElementTree.Element = html5lib.parse(run.stdout, namespaceHTMLElements=False).find("body")
        return json.loads(body.text or "")

    def test_products_are_paged_and_searched_with_a_fall_first(self) -> None:
        (self.folder / "a.calls").write_text(fleet(150))
        shown = self.evaluate("""
            const list = document.getElementById("products"), field = list.querySelector("input");
            const names = () => [...list.querySelectorAll(".name > b:first-child")].filter((e) => e.offsetParent).map((e) => e.textContent);
            const first = names();
            list.querySelector(".more").click();
            const more = names().length;
            field.value = "sn-0148"; field.dispatchEvent(new Event("input"));
            return [first.slice(0, 2), first.length, more, names()];
        """)
        self.assertEqual(shown, [["SN-0149", "SN-0000"], 20, 120, ["SN-0148"]])

    def test_nothing_is_clipped_on_a_phone(self) -> None:
        (self.folder / "a.calls").write_text(fleet(3, "SN-{}-" + "0" * 60) + activity("LATE", day=30))
        clipped = self.evaluate("""
            const frame = document.createElement("iframe"), page = document.documentElement.cloneNode(true);
            page.querySelectorAll("script").forEach((script) => script.remove());
            frame.width = 320;
            document.body.append(frame);
            frame.contentDocument.write("<!DOCTYPE html>" + page.outerHTML);
            const boxes = [...frame.contentDocument.querySelectorAll("main *")].map((e) => [e.tagName, e.getBoundingClientRect().right]);
            return [boxes.length > 100, boxes.filter(([, right]) => right > 320)];
        """)
        self.assertEqual(clipped, [True, []])

    def test_search_filters_and_paging(self) -> None:
        errors = [activity(f"LATE-{n}", day=30) for n in range(700)]
        warnings = [activity(f"ZONE-{n}", zone="") for n in range(3)]
        (self.folder / "a.calls").write_text(calls(*errors, *warnings))
        script = """
            const form = document.querySelector("form"), seen = {};
            const count = (name) => seen[name] = [...document.querySelectorAll("article")].filter((e) => e.offsetParent).length;
            const set = (field, value) => { form.elements[field].value = value; form.dispatchEvent(new Event("input")); };
            count("at first");
            document.getElementById("more").click(); count("more");
            set("words", "late-699"); count("search");
            set("severity", "warning"); count("search and severity");
            set("words", ""); count("severity");
            set("severity", ""); document.querySelector(".chart .warning").click(); count("bar");
            return seen;
        """
        grouped = self.evaluate(script)
        self.assertEqual((grouped["at first"], grouped["severity"]), (25 + 3, 3))
        shown = self.evaluate(script, "--ungrouped")
        self.assertEqual(shown, {"at first": 100, "more": 600, "search": 1, "search and severity": 0, "severity": 3, "bar": 3})
