"""Holds the XML reader against expat: seeded mutants of sound files get a syntax finding just where expat refuses them.

    PLCS=target/debug/plcs python3 -m unittest discover tests/formats
"""

from __future__ import annotations

import json
import os
import random
import re
import subprocess
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path
from xml.parsers import expat

ROOT = Path(__file__).resolve().parents[2]
PLCS = Path(os.environ.get("PLCS", ROOT / "target/debug/plcs")).resolve()
SEED = int(os.environ.get("SEED", "239"))
MUTANTS = 3000

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
DOCTYPE = """<!DOCTYPE a [<!ENTITY e "t&#233;xt"> <!-- note --> <!ENTITY f '&e;'><?tool x?>]>\n"""
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
PLCSLIB = f"""<!-- an export --><Uos {XSI}>
  <Header><Name>R&amp;D <![CDATA[<1>]]> &#xe9;</Name></Header><?tool run?>
  <DataContainer xsi:type="PlcsDataContainer">
    <Activity uid='a'><Id><Identifier id="Prüfung &lt;1" idRoleRef="c"/></Id></Activity>
    <ExternalOwlClass uid="c"><Class>urn:plcs:rdl:std#Name</Class></ExternalOwlClass>
  </DataContainer>
</Uos>
"""
PART28 = f"""<iso_10303_28 xmlns:p='urn:x:p' {XSI}><iso_10303_28_header><name>é &gt;</name></iso_10303_28_header>
  <p:uos schema="AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF"><!-- people -->
    <p:Person id='i1'><Last_name>Doe<![CDATA[&]]></Last_name><First_name xsi:nil="true"/></p:Person>
  </p:uos>
</iso_10303_28><?tool done?>
"""

# expat has the names of XML's fourth edition, so these are characters on which the fifth agrees.
CHARACTERS = [*"<>&;\"'=/?!-[]:#% \t\r\n1a._\0\x01\x0b\x1a\x7f\x85\xa0é×·\u0300\u2028\ufffe\uffff"]
MARKUP = [
    *["--", "]]>", "<!-- a -->", "<!-- a -- b -->", "<!-- a --->", "<!---->", "<!--->", "<!-->", "<!--<!---->"],
    *["<?a?>", "<?a b?>", "<? a?>", "<??>", "<?>", "<?1?>", "<?a:b?>", "<?XML a?>", "<?xml?>", "<?xml-a?>", "<?a=b?>"],
    *["<![CDATA[]]>", "<![cdata[a]]>", "<![CDATA[]]]]>", "<a/>", "<a></a >", "</a>", "<a:b:c/>", "<:a/>", "<q:a/>"],
    *["<xmlns:a/>", "<xml:a/>", "<xsi:1/>", "<xsi:/>", "<a×/>", "<é·/>", "<·/>", "<a/ >", "<!DOCTYPE a>", "<!doctype a>"],
    *["&#0;", "&#9;", "&#xD800;", "&#xFFFE;", "&#x10FFFF;", "&#x110000;", "&#X41;", "&#;", "&#-9;", "&e;", "&f;", "&g;"],
    *["<!ELEMENT a ANY>", "<!ELEMENT a (>", "<!ATTLIST a b CDATA '>'>", "<!ENTITY g '%'>", "<!ENTITY g ']]>'>"],
    DECLARATION,
]
ATTRIBUTES = [
    *["a='1'", "a='1' a='2'", "a='1'b='2'", "a", "a=1", "a = '>'", "a='<'", "1='a'", "q:a='1'", "xml:lang='en'"],
    *["xmlns:q=''", "xmlns:='urn:a'", "xmlns:xml='urn:a'", "xmlns:xmlns='urn:a'", "xmlns:q:r='urn:a'", "a:='1'"],
    *["xmlns:xml='http://www.w3.org/XML/1998/namespace'", "xmlns:q='http://www.w3.org/XML/1998/namespace'"],
    *["xmlns='http://www.w3.org/2000/xmlns/'", "xmlns:q='urn:a' xmlns:r='urn:a' q:a='1' r:a='2'", "xmlns=''"],
    *["xmlns:q='urn:a' xmlns:r='urn:b' q:a='1' r:a='2'", "version='1.0'", "standalone='no'", "encoding='UTF-8'"],
]
DECLARED = ["UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "US-ASCII", "ISO-8859-1", "", "UTF 8", "8"]
SAVED = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"]

# What plcs rightly refuses in a document that expat takes. expat does not check the version's number.
BEYOND_EXPAT = re.compile("not PLCSlib or Part 28|no uos element|outside the uos|between instances|gives version as")


def mutate_text(text: str, chance: random.Random) -> str:
    def place(pattern: str) -> int:
        return chance.choice([found.start() for found in re.finditer(pattern, text)])

    at = chance.randrange(len(text))
    match chance.randrange(7):
        case 0:
            return text[:at] + text[at + chance.choice([1, 1, 2, 9]) :]
        case 1:
            return text[:at] + chance.choice(CHARACTERS) + text[at + chance.randrange(2) :]
        case 2:
            return text[:at] + chance.choice(MARKUP) + text[at:]
        case 3:
            at = place(r"<|\Z")
            return text[:at] + chance.choice(MARKUP + CHARACTERS) + text[at:]
        case 4:
            at = place(r"[/?]>|(?<=['\"])[> ]")
            return f"{text[:at]} {chance.choice(ATTRIBUTES)}{text[at:]}"
        case 5:
            start = chance.randrange(len(text))
            return text[:at] + text[start : start + chance.randrange(1, 30)] + text[at:]
        case _:
            return text[:at] + text[at : at + 2][::-1] + text[at + 2 :]


def mutant(chance: random.Random) -> bytes:
    text = chance.choice([DECLARATION, DECLARATION + DOCTYPE, ""]) + chance.choice([PLCSLIB, PART28])
    if chance.random() < 0.85:
        return mutate_text(text, chance).encode()
    if chance.random() < 0.5:
        data = text.replace("UTF-8", chance.choice(DECLARED)).encode(chance.choice(SAVED))
        return data + chance.choice([b"", b"", b"\0", b"\0\0", b"\xd8\xd8"])
    data = text.encode()
    at = chance.randrange(len(data))
    return data[:at] + chance.choice([b"", bytes([chance.randrange(256)]) + data[at + 1 :]])


def refusal(data: bytes) -> str | None:
    try:
        # With a separator, expat reads namespaces. It refuses one that holds the separator, which no XML can.
        expat.ParserCreate(namespace_separator="\x01").Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as cause:
        return str(cause)
    return None


class AgainstExpat(unittest.TestCase):
    def test_a_mutant_gets_a_syntax_finding_where_expat_refuses_it(self) -> None:
        chance = random.Random(SEED)
        mutants = {f"{number}.xml": mutant(chance) for number in range(MUTANTS)}
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, data in mutants.items():
            (folder / name).write_bytes(data)
        run = subprocess.run([PLCS, "check", "--format", "json", *mutants], cwd=folder, capture_output=True)
        report = json.loads(run.stdout)
        found = defaultdict(list)
        for finding in report["diagnostics"]:
            if finding["code"] in ("syntax/invalid", "syntax/nonconforming"):
                found[finding["path"]].append(finding)
        unknown_encoding = set(re.findall(r"(\d+\.xml): the declared encoding", run.stderr.decode()))

        refused = 0
        for name, data in mutants.items():
            cause = refusal(data)
            errors = [it["message"] for it in found[name] if it["code"] == "syntax/invalid"]
            with self.subTest(name=name, expat=cause, data=data):
                if cause is None:
                    self.assertEqual([error for error in errors if not BEYOND_EXPAT.search(error)], [])
                elif name not in unknown_encoding:
                    refused += 1
                    # A warning is enough only for an encoding, or for a DTD.
                    self.assertTrue(errors or any(re.search("DTD|declare", it["message"]) for it in found[name]))
        self.assertTrue(MUTANTS // 4 < refused < MUTANTS * 3 // 4, refused)
