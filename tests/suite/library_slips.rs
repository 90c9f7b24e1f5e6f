//! Libraries as they are published: with slips in their annotations, citations, and statements that others repeat.

use crate::support::{Project, Run};

const PREFIXES: &str = "@prefix : <urn:plcs:rdl:acme#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix dct: <http://purl.org/dc/terms/> .\n";

fn turtle(statements: &str) -> String {
    format!("{PREFIXES}:Tag a owl:Class .\n{statements}\n")
}

fn rdf_xml(root: &str, content: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:rdfs='http://www.w3.org/2000/01/rdf-schema#'
         xmlns:owl='http://www.w3.org/2002/07/owl#' xml:base='urn:plcs:rdl:acme' {root}>
         <owl:Class rdf:ID='Tag'>{content}</owl:Class></rdf:RDF>"
    )
}

fn json_ld(property: &str, value: &str) -> String {
    format!(
        r#"{{"@id": "urn:plcs:rdl:acme#Tag", "@type": "http://www.w3.org/2002/07/owl#Class",
            "http://www.w3.org/2000/01/rdf-schema#{property}": {value}}}"#
    )
}

fn info(library: &str) -> Run {
    Project::new().with("lib", library).run(&["rdl", "info", "--format", "json", "--no-bundled-rdl", "--rdl", "lib"])
}

#[test]
fn a_slip_in_an_annotation_draws_a_warning_and_gives_the_library_that_was_meant() {
    let (label, link) =
        (turtle(":Tag rdfs:label 'tag'@en-GB ."), turtle(":Tag rdfs:seeAlso <http://example.org/a%20b> ."));
    let twins = [
        (rdf_xml("", "<rdfs:label xml:lang='en_GB'>tag</rdfs:label>"), &label),
        (turtle(":Tag rdfs:label 'tag'@en_GB ."), &label),
        (json_ld("label", r#"{"@value": "tag", "@language": "en_GB"}"#), &label),
        (rdf_xml("", "<rdfs:label xml:lang='British English'>tag</rdfs:label>"), &turtle(":Tag rdfs:label 'tag' .")),
        (rdf_xml("", "<rdfs:seeAlso rdf:resource='http://example.org/a b'/>"), &link),
        (turtle(":Tag rdfs:seeAlso <http://example.org/a b> ."), &link),
        (json_ld("seeAlso", r#"{"@id": "http://example.org/a b"}"#), &link),
        (rdf_xml("", "<rdfs:seeAlso rdf:resource='http://example.org:port/'/>"), &turtle("")),
        (rdf_xml("", "<rdfs:seeAlso rdf:nodeID='1 a'/>"), &turtle(":Tag rdfs:seeAlso [] .")),
        (rdf_xml("", "</owl:Class><owl:Class rdf:ID='Tag'>"), &turtle("")),
        (rdf_xml("", "</owl:Class><owl:Class rdf:ID='3D'>"), &turtle("<urn:plcs:rdl:acme#3D> a owl:Class .")),
    ];
    let mut warnings = String::new();
    for (faulty, meant) in twins {
        let (loaded, twin) = (info(&faulty), info(meant));
        assert_eq!((loaded.json(), twin.stderr.as_str()), (twin.json(), ""), "{faulty}");
        assert_eq!(loaded.stderr.lines().count(), 1, "{faulty}");
        warnings += &loaded.stderr;
    }
    insta::assert_snapshot!(warnings);
}

#[test]
fn a_slip_that_touches_a_class_or_swallows_statements_is_refused() {
    let faulty = [
        turtle("<urn:plcs:rdl:acme#Tail number> a owl:Class ."),
        turtle(":Tag rdfs:subClassOf <urn:plcs:rdl:std#Identification code> ."),
        turtle(":Tag rdfs:seeAlso <http://example.org/a .\n:Lost rdfs:subClassOf <urn:plcs:rdl:std#Name> ."),
        turtle(":Tag rdfs:seeAlso <http://example.org/a b> ; rdfs:label 'a .\n:Lost a owl:Class ; rdfs:label b' ."),
        rdf_xml("", "<rdfs:subClassOf rdf:resource='urn:plcs:rdl:std#Identification code'/>"),
        json_ld("subClassOf", r#"{"@id": "urn:plcs:rdl:std#Identification code"}"#),
    ];
    for library in faulty {
        assert_eq!(info(&library).status, 2, "{library}");
    }
}

#[test]
fn an_empty_language_undoes_the_one_around_it() {
    let in_xml = info(&rdf_xml("xml:lang='en'", "<rdfs:label xml:lang=''>a</rdfs:label><rdfs:label>b</rdfs:label>"));
    assert_eq!(in_xml, info(&turtle(":Tag rdfs:label 'a', 'b'@en .")));
}

#[test]
fn a_cited_book_is_no_library() {
    let citation = "<urn:isbn:0451450523> a dct:BibliographicResource . dct:BibliographicResource a owl:Class .";
    for header in ["<urn:plcs:rdl:acme> a owl:Ontology .", ":Sub rdfs:subClassOf :Tag ."] {
        let library = turtle(&format!("{header} {citation}"));
        let listing = info(&library).json();
        let urns: Vec<_> = listing["libraries"].as_array().unwrap().iter().map(|it| &it["urn"]).collect();
        assert_eq!(urns, ["urn:plcs:rdl:acme"]);
        let audit = Project::new().with("lib", library).run(&["rdl", "check", "--rdl", "lib"]);
        assert_eq!(audit.status, 0, "{}", audit.stdout);
    }
}

#[test]
fn a_statement_of_two_libraries_answers_a_query_once() {
    let of = |name: &str| {
        turtle("<urn:plcs:rdl:acme> a owl:Ontology . dct:title rdfs:label 'Title' .").replace("acme", name)
    };
    let project = Project::new().with("a.ttl", of("a")).with("b.ttl", of("b"));
    let rows = |query: &str| {
        let answer = project.run(&["rdl", "query", "--format", "csv", "--rdl", "a.ttl", "--rdl", "b.ttl", query]);
        answer.stdout.lines().count() - 1
    };
    assert_eq!(rows("SELECT ?s { ?s rdfs:label 'Title' }"), 1);
    assert_eq!(rows("SELECT ?g { GRAPH ?g { ?s rdfs:label 'Title' } }"), 2);
}
