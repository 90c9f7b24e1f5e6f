#!/usr/bin/env python3
"""Writes the facts of one of ISO's reference data libraries as Turtle: python3 write_iso_library.py core.owl

Of each class and individual it keeps the IRI, the label, the parents and whether it is deprecated. ISO's definitions
are left out.
"""

import json
import sys
import xml.etree.ElementTree as ElementTree

RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
RDFS = "{http://www.w3.org/2000/01/rdf-schema#}"
OWL = "{http://www.w3.org/2002/07/owl#}"
SKOS = "{http://www.w3.org/2004/02/skos/core#}"
ISO = "http://standards.iso.org/iso/10303/tech/refdata/"
PREFIXES = {"core": f"{ISO}core#", "rd": f"{ISO}core_rd#", "owl": OWL[1:-1], "rdfs": RDFS[1:-1], "skos": SKOS[1:-1]}


def short(iri: str) -> str:
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri[len(namespace):]}"
    return f"<{iri}>"


def statement(element: ElementTree.Element) -> str:
    is_class = element.tag == f"{OWL}Class"
    parts = ["a owl:Class" if is_class else "a owl:NamedIndividual"]
    for parent in element.findall(f"{RDFS}subClassOf" if is_class else f"{RDF}type"):
        parts.append(f"{'rdfs:subClassOf' if is_class else 'a'} {short(parent.attrib[f'{RDF}resource'])}")
    parts += [f"skos:prefLabel {json.dumps(label.text)}" for label in element.findall(f"{SKOS}prefLabel")]
    if element.findtext(f"{OWL}deprecated", "").strip() == "true":
        parts.append("owl:deprecated true")
    return f"{short(element.attrib[f'{RDF}about'])} {' ; '.join(parts)} ."


def main(path: str) -> None:
    root = ElementTree.parse(path).getroot()
    urn = next(root.iter(f"{OWL}Ontology")).attrib[f"{RDF}about"]
    print("# Facts from the reference data of ISO/TS 10303-4000, written by write_iso_library.py.")
    for prefix, namespace in PREFIXES.items():
        print(f"@prefix {prefix}: <{namespace}> .")
    imports = "" if urn == f"{ISO}core" else f" ; owl:imports <{ISO}core>"
    print(f"<{urn}> a owl:Ontology{imports} .")
    members = [it for it in root if it.tag in (f"{OWL}Class", f"{OWL}NamedIndividual")]
    print("\n".join(sorted(map(statement, members))))


if __name__ == "__main__":
    main(sys.argv[1])
