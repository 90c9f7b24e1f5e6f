//! Loading a programme's own libraries, and `plcs rdl`.

use std::fs;

use insta::assert_snapshot;
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::dataset::CanonicalizationAlgorithm;
use oxigraph::model::{Graph, Triple};
use serde_json::Value;

use crate::support::{Project, Run, exchange_file, in_repository};

const NORTHFIELD: &str = include_str!("../../examples/own-library/northfield.ttl");
const FLIGHT: &str = include_str!("../../examples/own-library/flight.xml");
const RDF_XML_ROOT: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
    xmlns:rdfs='http://www.w3.org/2000/01/rdf-schema#' xmlns:owl='http://www.w3.org/2002/07/owl#'";

/// Turtle whose empty prefix is a namespace.
fn turtle(namespace: &str, statements: &str) -> String {
    format!(
        "@prefix : <{namespace}#> . @prefix std: <urn:plcs:rdl:std#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n\
         @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n\
         {statements}"
    )
}

/// Runs `plcs` with the words of a command line.
fn run(project: &Project, line: &str) -> Run {
    project.run(&line.split(' ').collect::<Vec<_>>())
}

/// One field of each library that the options load, by URN.
fn info(project: &Project, options: &str, field: &str) -> Vec<(String, Value)> {
    let listing = run(project, format!("rdl info --format json {options}").trim()).json();
    let entry = |library: &Value| (library["urn"].as_str().unwrap().to_owned(), library[field].clone());
    listing["libraries"].as_array().unwrap().iter().map(entry).collect()
}

fn class_counts(project: &Project, options: &str) -> Vec<String> {
    info(project, options, "classes").into_iter().map(|(urn, count)| format!("{urn} {count}")).collect()
}

fn shared(path: &str) -> String {
    in_repository("../shared").join(path).display().to_string()
}

#[test]
fn a_data_set_passes_with_its_library_and_not_without() {
    let project = Project::new().with("northfield.ttl", NORTHFIELD).with("flight.xml", FLIGHT);
    let with = run(&project, "check flight.xml --format json --rdl northfield.ttl");
    assert_eq!((with.status, with.codes()), (0, vec![]));
    assert_eq!(with.json()["files"][0]["templates"]["ActualProductUsage"], 1);
    assert_eq!(run(&project, "check flight.xml").status, 1);

    project.write("flight.xml", FLIGHT.replace("Mission_reference", "Flight_log_page"));
    assert_eq!(run(&project, "check flight.xml --format json --rdl northfield.ttl").codes(), ["rdl/deprecated"]);
}

#[test]
fn the_fingerprint_is_the_same_in_every_syntax_and_encoding() {
    let statements = "<urn:x:a> a owl:Ontology . :B a owl:Class ; rdfs:label 'Bé & co'@fr ; \
                      rdfs:subClassOf std:Name , [ a owl:Restriction ; owl:onProperty :p ] .";
    let rdf_xml = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<!DOCTYPE rdf:RDF [<!-- it's --><!ENTITY rdl 'urn:plcs:rdl'>\
         <!ENTITY std \"&rdl;:std&#35;\">]>\r\n{RDF_XML_ROOT} xml:base='urn:x:a'><owl:Class rdf:ID='B'>\
         <rdfs:subClassOf><owl:Restriction><owl:onProperty rdf:resource='#p'/></owl:Restriction></rdfs:subClassOf>\
         <rdfs:label xml:lang='fr'>Bé<!-- x --> <![CDATA[&]]> co</rdfs:label><rdfs:subClassOf rdf:resource='&std;Name'/>\
         </owl:Class><owl:Ontology rdf:about=''/></rdf:RDF>"
    );
    let json_ld = r#"{"@context": {"owl": "http://www.w3.org/2002/07/owl#", "rdfs": "http://www.w3.org/2000/01/rdf-schema#"},
        "@graph": [{"@id": "urn:x:a", "@type": "owl:Ontology"}, {"@id": "urn:x:a#B", "@type": "owl:Class",
        "rdfs:label": {"@value": "Bé & co", "@language": "fr"}, "rdfs:subClassOf": [{"@id": "urn:plcs:rdl:std#Name"},
        {"@type": "owl:Restriction", "owl:onProperty": {"@id": "urn:x:a#p"}}]}]}"#;
    let text = turtle("urn:x:a", statements);
    let n_triples =
        RdfParser::from_format(RdfFormat::Turtle).for_slice(&text).map(|quad| format!("{} .\n", quad.unwrap()));
    let project = Project::new()
        .with("a.ttl", &text)
        .with("wide.ttl", format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .with("a.nt", n_triples.collect::<Vec<_>>().into_iter().rev().collect::<String>())
        .with("a.owl", rdf_xml.chars().map(|c| c as u8).collect::<Vec<_>>())
        .with("a.jsonld", json_ld)
        .with("other.ttl", text.replace("std:Name", "std:Description"));
    let fingerprint = |file: &str| info(&project, &format!("--rdl {file}"), "fingerprint");
    for file in ["wide.ttl", "a.nt", "a.owl", "a.jsonld"] {
        assert_eq!(fingerprint(file), fingerprint("a.ttl"), "{file}");
    }
    assert_ne!(fingerprint("other.ttl"), fingerprint("a.ttl"));
}

#[test]
fn a_urn_comes_from_the_option_else_the_header_else_the_namespace() {
    let class = ":A a owl:Class ; rdfs:subClassOf std:Name . std:Name a owl:Class . std:Nmae a owl:Class .";
    let project = Project::new()
        .with("headed.ttl", turtle("http://example.com/c", &format!("<urn:x:header> a owl:Ontology . {class}")))
        .with("bare.ttl", turtle("urn:x:namespace", class))
        .with(
            "two.ttl",
            turtle("urn:x:one", ":A a owl:Class . <urn:x:two:B> a owl:Class . <urn:x:two#B> a owl:Class ."),
        );
    let added = |options| {
        class_counts(&project, options).join(", ").replace("urn:plcs:rdl:std 740, urn:plcs:rdl:uk_defence 3, ", "")
    };
    assert_eq!(added("--rdl urn:x:option=headed.ttl"), "urn:x:option 1");
    assert_eq!(added("--rdl headed.ttl"), "urn:x:header 1");
    assert_eq!(added("--rdl bare.ttl"), "urn:x:namespace 1");
    assert_eq!(added("--rdl two.ttl"), "urn:x:one 1, urn:x:two 1");
}

/// The standard library as the official files have it: under web namespaces, with parents and imports across files.
fn official_files() -> Project {
    let (arm, registered) = ("http://example.com/plcs/arm", "http://example.com/plcs/registered");
    let header = |own: &str, other: &str| format!("<{own}> a owl:Ontology ; owl:imports <{other}> .");
    let lower = format!(
        "{} :Serial a owl:Class ; rdfs:subClassOf <{arm}#Identifier_type> . <{arm}#Event> a owl:Class .",
        header(registered, arm)
    );
    Project::new()
        .with(
            "official files/arm.OWL",
            turtle(arm, &format!("{} :Identifier_type a owl:Class .", header(arm, registered))),
        )
        .with("official files/more/registered.ttl", turtle(registered, &lower))
        .with("official files/notes.txt", "not a library")
        .with("own.ttl", turtle("urn:x:own", ":Tail a owl:Class ; rdfs:subClassOf std:Serial ."))
}

#[test]
fn several_files_under_one_urn_are_one_library() {
    let project = official_files();
    let options = ["--no-bundled-rdl", "--rdl", "urn:plcs:rdl:std=official files", "--rdl", "own.ttl"];
    let with = |command: &[&str]| project.run(&[command, &options].concat());
    assert_snapshot!([with(&["rdl", "tree"]).transcript(), with(&["rdl", "check"]).transcript()].join("\n"));

    assert_eq!(with(&["rdl", "export", "-o", "all.ttl"]).status, 0);
    let fingerprints = |run: Run| run.stdout.lines().filter(|line| line.contains("sha256")).collect::<String>();
    assert_eq!(
        fingerprints(run(&project, "rdl info --no-bundled-rdl --rdl all.ttl")),
        fingerprints(with(&["rdl", "info"]))
    );
}

#[test]
fn an_export_loads_as_the_same_libraries_and_gives_the_same_report() {
    let project = Project::new()
        .with("northfield.ttl", NORTHFIELD)
        .with("flight.xml", FLIGHT.replace("Mission_reference", "Take_off"));
    project.write("all.ttl", run(&project, "rdl export --rdl northfield.ttl").stdout);
    let (given, exported) = ("--rdl northfield.ttl", "--no-bundled-rdl --rdl all.ttl");
    assert_eq!(info(&project, exported, "fingerprint"), info(&project, given, "fingerprint"));
    let findings =
        |options| run(&project, &format!("check flight.xml --format json {options}")).json()["diagnostics"].clone();
    assert_eq!(findings(exported), findings(given));
    assert_eq!(findings(given)[0]["code"], "rdl/not-a-subclass");
}

#[test]
fn the_bundled_files_are_strict_turtle() {
    let project = Project::new()
        .with("std.ttl", include_str!("../../rdl/std.ttl"))
        .with("uk.ttl", include_str!("../../rdl/uk_defence.ttl"));
    assert_eq!(
        info(&project, "--no-bundled-rdl --rdl std.ttl --rdl uk.ttl", "fingerprint"),
        info(&project, "", "fingerprint")
    );
    assert_eq!(run(&project, "rdl check").status, 0);
}

#[test]
fn owl_as_it_is_used() {
    let statements = "<urn:x:a> a owl:Ontology ; owl:imports <urn:plcs:rdl:std> , <http://example.com/absent> .
        :Both rdfs:subClassOf std:Name , [ owl:intersectionOf ( std:Description [ a owl:Restriction ] ) ] .
        :Wheels_up owl:equivalentClass std:Date_actual_start .
        :Ring rdfs:subClassOf :Round . :Round rdfs:subClassOf :Ring , owl:Thing .
        :name a owl:DeprecatedClass ; rdfs:subClassOf std:Identifer_type .
        :airborne a std:State_of_activity .
        :c0017-44 a owl:Class ; skos:prefLabel 'tail number'@en ; skos:altLabel 'Kennzeichen\\u001b[2J'@de ; rdfs:subClassOf :Both .";
    let project = Project::new().with("a.ttl", turtle("urn:x:a", statements));
    let commands =
        ["check", "show Tail_number", "show Wheels_up", "show airborne", "tree Ring", "search kenzeichen", "show Rign"];
    let shown = commands
        .map(|command| format!("$ {command}\n{}", run(&project, &format!("rdl {command} --rdl a.ttl")).transcript()));
    assert_snapshot!(shown.join("\n\n"));
}

#[test]
fn the_bundled_classes_can_be_browsed() {
    let project = Project::new();
    let commands = ["show Activity_identification_code", "tree Unit --depth 1", "search serail code"];
    assert_snapshot!(commands.map(|command| run(&project, &format!("rdl {command}")).transcript()).join("\n\n"));
}

#[test]
fn queries_see_all_libraries_and_each_as_a_graph() {
    let project = Project::new();
    let query = |text: &str, format: &str| project.pipe(&["rdl", "query", "-", "--format", format], text).transcript();
    let answers = [
        query("SELECT ?unit { ?unit rdfs:subClassOf std:Length_unit } ORDER BY ?unit", "table"),
        query("SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?c a owl:Class } } GROUP BY ?g ORDER BY ?g", "csv"),
        query("ASK { uk_defence:Cumulative_product_usage rdfs:subClassOf+ std:PLCS-ARM-LF-THING }", "json"),
        query("SELECT * { SERVICE <urn:x:elsewhere> { ?s ?p ?o } }", "table"),
    ];
    assert_snapshot!(answers.join("\n\n"));
    assert!(query("DELETE WHERE { ?s ?p ?o }", "table").ends_with("exit 2"));
}

#[test]
fn a_deep_query_is_answered_or_refused_by_its_length() {
    let project = Project::new();
    let ask = |query: &String| project.pipe(&["rdl", "query", "-"], query);
    let shapes = |depth: usize, links: usize| {
        [
            format!("ASK {{ FILTER({}1{}) }}", "(".repeat(depth), ")".repeat(depth)),
            format!("ASK {}{}", "{".repeat(depth), "}".repeat(depth)),
            format!("ASK {{ FILTER(1{}) }}", "+1".repeat(links)),
        ]
    };
    // The time that a chain takes grows with the square of its length.
    for run in shapes(9_990, 500).iter().map(ask) {
        assert_eq!((run.status, run.stdout.as_str()), (0, "true\n"), "{}", run.stderr);
    }
    for run in shapes(60_000, 60_000).iter().map(ask) {
        assert!(run.status == 2 && run.stderr.contains("query length limit"), "{run:?}");
    }
    let never_closed = ask(&format!("ASK {}", "{".repeat(19_990)));
    assert!(never_closed.status == 2 && never_closed.stderr.contains("not SPARQL"), "{never_closed:?}");
}

#[test]
fn imports_and_contexts_are_never_fetched() {
    let project = Project::new()
        .with("other.ttl", turtle("urn:x:other", ":B a owl:Class ."))
        .with("context.jsonld", r#"{"@context": {}}"#);
    let address = |name| format!("file://{}", project.path(name).display());
    project.write(
        "a.ttl",
        turtle("urn:x:a", &format!("<urn:x:a> a owl:Ontology ; owl:imports <{}> .", address("other.ttl"))),
    );
    project.write("a.jsonld", format!(r#"{{"@context": "{}", "@id": "urn:x:a#A"}}"#, address("context.jsonld")));
    assert_eq!(class_counts(&project, "--no-bundled-rdl --rdl a.ttl"), ["urn:x:a 0"]);
    project.write("empty.stp", exchange_file("#1=ORGANIZATION('K1','Depot');"));
    assert!(run(&project, "check empty.stp --rdl a.ttl").transcript().contains("other.ttl"));
    let refused = run(&project, "rdl info --rdl a.jsonld");
    assert!(refused.status == 2 && refused.stderr.contains("never fetched"), "{refused:?}");
}

#[test]
fn a_library_that_cannot_be_read_is_named_with_its_line() {
    let files = [
        ("slip.ttl", turtle("urn:x:a", ":A a owl:Class ;\n  rdfs:subClassOf nowhere:B .")),
        (
            "slip.owl",
            format!("{RDF_XML_ROOT}>\n<owl:Class rdf:about='urn:x:a#A'/>\n<owl:Class rdf:ID='two words'/>\n</rdf:RDF>"),
        ),
        ("cut.owl", format!("{RDF_XML_ROOT}>\n<owl:Class rdf:about='urn:x:a#A'>\n")),
        ("external.owl", format!("<!DOCTYPE a [<!ENTITY e SYSTEM 'slip.ttl'>]>\n{RDF_XML_ROOT}>\n&e;</rdf:RDF>")),
        ("slip.jsonld", "{\n\"@id\": \"urn:x:a\",\n\"a\" 1}".into()),
        ("deep.jsonld", format!("{{\"a\":{}", "[".repeat(100_000))),
        ("a.owx", "<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Declaration/></Ontology>".into()),
        ("a.ofn", "Prefix(:=<urn:x:a#>)\nOntology(<urn:x:a>)".into()),
        ("a.omn", "Prefix: : <urn:x:a#>\nClass: A".into()),
        ("page.owl", "<!doctype html><p>Log in".into()),
        ("empty.ttl", "# nothing".into()),
        ("classless.ttl", "<urn:x:a> <urn:x:b> <urn:x:c> .".into()),
        ("data.stp", exchange_file("#1=ORGANIZATION('K1','Depot');")),
    ];
    let project = Project::new().with("flight.xml", FLIGHT);
    let refusals = files.map(|(name, text)| {
        project.write(name, text);
        run(&project, &format!("check flight.xml --rdl {name}")).transcript()
    });
    assert_snapshot!(refusals.join("\n\n"));
}

#[test]
fn a_check_needs_a_standard_library() {
    let project = Project::new().with("northfield.ttl", NORTHFIELD).with("flight.xml", FLIGHT);
    assert_snapshot!(run(&project, "check flight.xml --no-bundled-rdl --rdl northfield.ttl").transcript());
}

#[test]
fn an_iso_12006_3_file_holds_several_libraries() {
    let project = Project::new().with(
        "export.stp",
        exchange_file(
            "#1=XTDLANGUAGE('URN',$,$,'a','urn'); #2=XTDLANGUAGE('English',$,$,'b','en');
            #3=XTDFULLNAME(#1,'c','urn:x:upper'); #4=XTDNAME(#1,'d','urn:x:lower');
            #5=XTDNAME(#1,'e','Gauge'); #6=XTDNAME(#2,'f','a gauge'); #7=XTDNAME(#1,'g','psi (g)');
            #10=XTDACTOR($,$,'h',$,(#3),$); #11=XTDACTOR($,$,'i',$,(#4),$);
            #12=XTDSUBJECT($,$,'j',$,(#6,#5),$); #13=XTDSUBJECT($,$,'k',$,(#5),$); #14=XTDUNIT($,$,'l',$,(#7),$);
            #20=XTDRELACTSUPON($,$,'m',$,(#5),$,$,#10,(#12)); #21=XTDRELACTSUPON($,$,'n',$,(#5),$,$,#11,(#13,#14));
            #22=XTDRELSPECIALIZES($,$,'o',$,(#5),$,$,#12,(#13,#14));",
        ),
    );
    let tree = run(&project, "rdl tree --no-bundled-rdl --rdl export.stp").stdout;
    assert_eq!(tree, "Gauge (urn:x:upper)\n├── Gauge (urn:x:lower)\n└── psi (g) (urn:x:lower)\n");
}

#[test]
fn a_long_chain_and_a_tangle_of_blank_nodes_are_no_trouble() {
    let chain: String = (1..5000).map(|n| format!(":C{n} rdfs:subClassOf :C{} .\n", n - 1)).collect();
    let tangle: String = (0..144).map(|n| format!("_:b{} :knows _:b{} .\n", n / 12, n % 12)).collect();
    let statements = format!(":C0 rdfs:subClassOf std:Activity_identification_code .\n{chain}{tangle}");
    let project = Project::new()
        .with("chain.ttl", turtle("urn:x:chain", &statements))
        .with("northfield.ttl", NORTHFIELD)
        .with("flight.xml", FLIGHT.replace("urn:plcs:rdl:northfield#Mission_reference", "urn:x:chain#C4999"));
    assert_eq!(run(&project, "check flight.xml --format json --rdl chain.ttl --rdl northfield.ttl").status, 0);
    assert!(run(&project, "rdl tree C0 --rdl chain.ttl").stdout.ends_with("[4999] C4999\n"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_iso_library_is_shown_and_found_by_its_labels() {
    let project = Project::new().with("core.owl", fs::read(shared("reference/core_rd_v4.owl")).unwrap());
    // The file declares 2,301 classes, one of them twice.
    assert_eq!(
        class_counts(&project, "--no-bundled-rdl --rdl core.owl"),
        ["http://standards.iso.org/iso/10303/tech/refdata/core_rd 2300"]
    );
    let shown = project.run(&["rdl", "show", "duration identifier", "--rdl", "core.owl"]).stdout;
    assert!(shown.contains("a0326cb7-7041-4572-8e4b-b57d8fe593e5") && shown.contains("numerical value identifier"));
    assert!(run(&project, "rdl search splcie identifier --rdl core.owl").stdout.starts_with("splice identifier"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_vendors_export_holds_ten_libraries() {
    let project =
        Project::new().with("vendor.stp", fs::read(shared("reference/Palfinger_Crane_Assembly_RDL.stp")).unwrap());
    let counts = class_counts(&project, "--no-bundled-rdl --rdl vendor.stp");
    assert_eq!((counts.len(), counts[0].as_str()), (10, "urn:plcs:rdl:std 726"));
    project.write("all.ttl", run(&project, "rdl export --rdl vendor.stp").stdout);
    assert_eq!(
        info(&project, "--no-bundled-rdl --rdl all.ttl", "fingerprint"),
        info(&project, "--rdl vendor.stp", "fingerprint")
    );
}

#[test]
#[ignore = "needs ../shared"]
fn the_public_rdf_xml_files_give_their_graphs() {
    let graph = |text: &[u8]| {
        let triples = RdfParser::from_format(RdfFormat::Turtle).for_slice(text).map(|quad| Triple::from(quad.unwrap()));
        let mut graph: Graph = triples.collect();
        graph.canonicalize(CanonicalizationAlgorithm::Unstable);
        graph
    };
    let folders = fs::read_dir(shared("public/rdf-xml")).unwrap().map(|folder| folder.unwrap().path());
    let files = folders.flat_map(|folder| fs::read_dir(folder).unwrap()).map(|file| file.unwrap().path());
    let documents: Vec<_> = files.filter(|file| file.extension().is_some_and(|extension| extension == "rdf")).collect();
    assert!(documents.len() >= 11);
    for document in documents {
        let exported = Project::new().run(&["rdl", "export", "--no-bundled-rdl", "--rdl", document.to_str().unwrap()]);
        assert_eq!(
            graph(exported.stdout.as_bytes()),
            graph(&fs::read(document.with_extension("nt")).unwrap()),
            "{document:?}"
        );
    }
}
