//! `plcs lsp`, driven over standard input and output as an editor drives it.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::{Value, json};

use crate::support::{Project, exchange_file, in_repository, plcs};

/// One session, with one document. Places are found by their text, and counted in UTF-16.
struct Editor {
    project: Project,
    server: Child,
    output: BufReader<ChildStdout>,
    published: VecDeque<Value>,
    uri: String,
    text: String,
    version: u32,
}

impl Editor {
    fn start(project: Project, capabilities: Value) -> (Self, Value) {
        Self::greet(project, json!({ "capabilities": capabilities }))
    }

    fn greet(project: Project, params: Value) -> (Self, Value) {
        let mut server = plcs(&std::env::temp_dir()).arg("lsp").spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (published, uri, text) = Default::default();
        let mut editor = Self { project, server, output, published, uri, text, version: 0 };
        let greeting = editor.request("initialize", params);
        editor.notify("initialized", json!({}));
        (editor, greeting)
    }

    fn open(name: &str, text: &str) -> Self {
        let actions = json!({ "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } });
        let document = json!({ "hover": { "contentFormat": ["markdown"] }, "codeAction": actions });
        Self::start(Project::new(), json!({ "textDocument": document })).0.opening(name, text)
    }

    fn opening(mut self, name: &str, text: &str) -> Self {
        (self.uri, self.text) = (self.uri_of(name), text.to_owned());
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri, "languageId": "", "version": 0, "text": text } }),
        );
        self
    }

    fn uri_of(&self, name: &str) -> String {
        format!("file://{}", self.project.path(name).display()).replace(' ', "%20")
    }

    fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has ended");
        }
        let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader((&mut self.output).take(length)).unwrap()
    }

    fn response(&mut self) -> Value {
        loop {
            let message = self.receive();
            if message.get("method").is_none() {
                return message;
            }
            self.published.push_back(message["params"].clone());
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string());
        let response = self.response();
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    /// The next diagnostics on the present version.
    fn diagnostics(&mut self) -> Vec<Value> {
        loop {
            let params = self.published.pop_front().unwrap_or_else(|| self.receive()["params"].clone());
            if params["version"] == self.version {
                return params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    fn codes(&mut self) -> Vec<String> {
        self.diagnostics().iter().map(|found| found["code"].as_str().unwrap_or("none").to_owned()).collect()
    }

    fn position_of(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
    }

    fn offset_of(&self, position: &Value) -> usize {
        let starts = self.text.char_indices().map(|(at, _)| at).chain([self.text.len()]).collect::<Vec<_>>();
        let key = |position: &Value| (position["line"].as_u64(), position["character"].as_u64());
        starts[starts.binary_search_by_key(&key(position), |at| key(&self.position_of(*at))).unwrap()]
    }

    fn text_in(&self, range: &Value) -> &str {
        &self.text[self.offset_of(&range["start"])..self.offset_of(&range["end"])]
    }

    /// Asks about the place of the `|` in a piece of the text.
    fn ask(&mut self, method: &str, piece: &str) -> Value {
        let offset = self.text.find(&piece.replace('|', "")).unwrap() + piece.find('|').unwrap();
        let (document, position) = (json!({ "uri": self.uri }), self.position_of(offset));
        let params = json!({ "textDocument": document, "position": position, "context": { "includeDeclaration": false, "triggerKind": 1 } });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn hover(&mut self, piece: &str) -> String {
        self.ask("hover", piece)["contents"]["value"].as_str().unwrap_or("none").to_owned()
    }

    fn completions(&mut self, piece: &str) -> Vec<String> {
        let items = self.ask("completion", piece);
        items.as_array().into_iter().flatten().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
    }

    /// The line and the text of each location.
    fn places(&mut self, method: &str, piece: &str) -> Vec<(u64, String)> {
        let answer = self.ask(method, piece);
        let locations = answer.as_array().cloned().unwrap_or_else(|| vec![answer]);
        locations
            .iter()
            .map(|at| (at["range"]["start"]["line"].as_u64().unwrap(), self.text_in(&at["range"]).to_owned()))
            .collect()
    }

    fn edit(&mut self, range: &Value, new: &str) {
        self.text.replace_range(self.offset_of(&range["start"])..self.offset_of(&range["end"]), new);
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": new }] }),
        );
    }

    fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.edit(&json!({ "start": self.position_of(start), "end": self.position_of(start + old.len()) }), new);
    }

    fn save(&mut self) {
        self.notify("textDocument/didSave", json!({ "textDocument": { "uri": self.uri } }));
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.server.wait();
    }
}

const CALLS: &str = "\
@1 /representing_typical_activity(id='Übung 😀', id_owner='Depot')/
@2 /representing_product_as_realized(id='SN-1', id_owner='Depot')/
/representing_product_usage(id='é😀', id_owner='Depot', method='@1', items='@2', date_class_name='Date_actual_start',
    year='2024', month='2', day='12', hour='9', sense='exact')/
";

/// The calls as a Part 21 file, with text that is not ASCII at the start of each line.
fn part21() -> String {
    let expanded = Project::new().pipe(&["expand", "-"], CALLS).stdout;
    expanded.replace("'2;1'", "'4;1'").replace("\n#", "\n/* é😀 */#")
}

fn xml() -> String {
    std::fs::read_to_string(in_repository("tests/fixtures/editor.xml")).unwrap()
}

#[test]
fn diagnostics_follow_the_typing() {
    let mut editor = Editor::open("two words.calls", CALLS);
    assert_eq!(editor.codes(), [""; 0]);
    editor.replace("@2 /", "@1 /");
    let found = editor.diagnostics();
    let twice = found.iter().find(|found| found["code"] == "syntax/duplicate-id").unwrap();
    assert_eq!(twice["relatedInformation"][0]["location"]["uri"], editor.uri);
    editor.replace("@1 /representing_product_as", "@2 /representing_product_as");
    editor.replace("'Date_actual_start'", "'Owner_of'");
    let found = editor.diagnostics();
    assert_eq!((found.len(), editor.text_in(&found[0]["range"])), (1, "'Owner_of'"));
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.receive()["params"]["diagnostics"], json!([]));
}

#[test]
fn another_encoding_of_positions_can_be_agreed() {
    for (encoding, character) in [("utf-8", 12), ("utf-16", 9), ("utf-32", 8)] {
        let (editor, greeting) =
            Editor::start(Project::new(), json!({ "general": { "positionEncodings": [encoding] } }));
        assert_eq!(greeting["capabilities"]["positionEncoding"], encoding);
        let text = exchange_file("#1=LANGUAGE('en',$);\n/* é😀 */#1=LANGUAGE('de',$);").replace("'2;1'", "'4;1'");
        assert_eq!(
            editor.opening("a.stp", &text).diagnostics()[0]["range"]["start"],
            json!({ "line": 8, "character": character })
        );
    }
}

#[test]
fn a_quick_fix_removes_its_finding_and_adds_none() {
    let (part21, xml) = (part21(), xml());
    for (text, right, wrong) in [
        (CALLS, "'Date_actual_start'", "'Date_actual_strat'"),
        (CALLS, "'Date_actual_start'", "'Date actual start'"),
        (CALLS, "representing_product_usage", "representing_product_usge"),
        (CALLS, "method=", "metod="),
        (CALLS, "'SN-1'", "'SN's 1'"),
        (&part21, "ACTIVITY_ACTUAL", "ACTIVITY_ACTAUL"),
        (&part21, "'Product_usage'", "'Product_usge'"),
        (&part21, "'Date_actual_start'", "'Date actual start'"),
        (&part21, "'SN-1'", "'SN's 1'"),
        (&xml, "2024-02-12T09:30:00Z", "2024-02-12T10:30:00+01:00"),
    ] {
        let mut editor = Editor::open("a", &text.replacen(right, wrong, 1));
        let found = editor.diagnostics();
        assert_eq!(found.len(), 1, "{wrong}: {found:?}");
        let params = json!({ "textDocument": { "uri": editor.uri }, "range": found[0]["range"], "context": { "diagnostics": found } });
        let actions = editor.request("textDocument/codeAction", params);
        let edit = &actions[0]["edit"]["changes"][&editor.uri][0];
        editor.edit(&edit["range"], edit["newText"].as_str().unwrap_or_else(|| panic!("no fix for {wrong}")));
        assert_eq!(editor.codes(), [""; 0], "{wrong}");
    }
}

#[test]
fn hover_tells_what_a_name_stands_for() {
    let mut hovers = Vec::new();
    let mut editor = Editor::open("a.stp", &part21());
    hovers.extend(
        ["|=DATE_OR_DATE_TIME", "=DATE_TIME(#|", "'Date_act|ual_start'", "|ENDSEC"].map(|piece| editor.hover(piece)),
    );
    let mut editor = Editor::open("a.calls", CALLS);
    hovers.extend(
        ["method='@|1'", "'Date_act|ual_start'", "product_us|age", "date_cl|ass_name"].map(|piece| editor.hover(piece)),
    );
    let mut editor = Editor::open("a.xml", &xml());
    hovers.extend(["uidRef=\"sor|tie\"", "#Date_act|ual_start"].map(|piece| editor.hover(piece)));
    insta::assert_snapshot!(hovers.join("\n=====\n"));
}

#[test]
fn names_lead_to_their_definitions_and_uses() {
    let place = |line, text: &str| (line, text.to_owned());
    // The last use is of the wrong type, which is when a reader most wants to see its target.
    let records = "#1=ORGANIZATION('#1','é😀');\n#2=PERSON('é😀',$,$,$,$);\n\
        /* é😀 #1 */#3=PERSON_IN_ORGANIZATION(#2,#1,'');\n#4=PERSON_IN_ORGANIZATION(#1,#1,'');";
    let mut editor = Editor::open("a.stp", &exchange_file(records));
    assert_eq!(editor.places("definition", "(#|2,"), [place(8, "#2=PERSON")]);
    assert_eq!(editor.places("definition", "(#|1,#1"), [place(7, "#1=ORGANIZATION")]);
    assert_eq!(editor.places("references", "#|1=ORG"), [place(9, "#1"), place(10, "#1"), place(10, "#1")]);

    let mut editor = Editor::open("a.calls", CALLS);
    assert_eq!(editor.places("definition", "items='@|2'"), [place(1, "@2")]);
    assert_eq!(editor.places("references", "|@1 /"), [place(2, "@1")]);

    let mut editor = Editor::open("a.xml", &xml());
    assert_eq!(editor.places("definition", "uidRef=\"sor|tie\""), [place(3, "<ActivityActual uid=\"sortie\">")]);
    assert_eq!(editor.places("references", "uid=\"sor|tie\""), [place(17, "sortie")]);
}

#[test]
fn calls_lead_into_their_base_file() {
    let base = exchange_file("#7=ACTIVITY_METHOD('Sortie',$,$,'/IGNORE');");
    let project = Project::new().with("plcs.toml", "base = 'base.stp'").with("base.stp", base);
    let mut editor = Editor::start(project, json!({})).0.opening("a.calls", &CALLS.replace("'@1'", "'#7'"));
    let found = editor.ask("definition", "'#|7'");
    assert_eq!((&found["uri"], &found["range"]["start"]["line"]), (&json!(editor.uri_of("base.stp")), &json!(7)));
    assert!(editor.hover("'#|7'").contains("Activity_method"));
}

#[test]
fn completion_offers_what_the_template_allows() {
    let typed = |half: &str| Editor::open("a.calls", &format!("{CALLS}{}", half.replace('|', ""))).completions(half);
    assert!(Editor::open("a.calls", "/repr").completions("/repr|").contains(&"representing_work_done".to_owned()));
    assert_eq!(typed("/representing_organization(org_id='é😀',\n  |"), ["org_id_class_name", "org_id_ecl_id"]);
    assert_eq!(
        typed("/representing_work_done(id='é😀', date_class_name='Da|"),
        ["Date_actual_end", "Date_actual_start"]
    );
    assert_eq!(typed("/representing_date_time(sense='|')/"), ["ahead", "exact", "behind"]);
    assert_eq!(typed("/representing_work_done(id='é😀', method=|"), ["@1"]);
    assert_eq!(typed("-- a comment, /repr|"), [""; 0]);
    // What follows a fault still counts, be it an argument or another half-typed call.
    assert_eq!(typed("/representing_organization(org|, org_id='a,b')/"), ["org_id_class_name", "org_id_ecl_id"]);
    assert_eq!(typed("/representing_date_time(year=2024, sense=‘|’)/"), ["ahead", "exact", "behind"]);
    assert!(typed("/representing_organization(org_id='a\n/repr|").contains(&"representing_work_done".to_owned()));
}

#[test]
fn every_class_that_is_offered_passes_and_no_other() {
    let call = |class: &str| format!("/representing_organization(org_id='{class}', org_id_class_name='{class}')/\n");
    let offered = Editor::open("a.calls", &call("")).completions("name='|'");
    let export = Project::new().run(&["rdl", "tree", "Identifier_type"]).stdout;
    let mut candidates: Vec<&str> =
        export.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| word.contains('_')).collect();
    candidates.sort_unstable();
    candidates.dedup();
    let report = Project::new()
        .pipe(&["check", "-", "-f", "json"], candidates.iter().map(|class| call(class)).collect::<String>())
        .json();
    let is_refused = |line: usize| report["diagnostics"].as_array().unwrap().iter().any(|found| found["line"] == line);
    let passing: Vec<&str> =
        candidates.iter().zip(1..).filter(|(_, line)| !is_refused(*line)).map(|(class, _)| *class).collect();
    assert!(offered.len() > 1 && candidates.len() > offered.len());
    assert_eq!(offered, passing);
}

#[test]
fn the_nearest_configuration_holds_and_is_read_again_when_it_changes() {
    let project = Project::new().with("plcs.toml", "allow = ['template/assumed-utc']");
    let mut editor = Editor::start(project, json!({})).0.opening("deep/a.calls", &CALLS.replace(", sense='exact'", ""));
    assert_eq!(editor.codes(), [""; 0]);
    let mut under = |configuration: &str| {
        editor.project.write("plcs.toml", configuration);
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        editor.diagnostics()
    };
    assert_eq!(under("deny = ['template']")[0]["severity"], 1);
    assert!(under("alow = []")[0]["message"].as_str().unwrap().contains("did you mean 'allow'"));
    assert_eq!(under("exclude = ['deep']").len(), 0);
}

#[test]
fn a_large_file_is_checked_on_saving() {
    let padding = format!("/*{}*/", " ".repeat(9 << 20));
    let mut editor = Editor::open("a.stp", &(exchange_file("#1=LANGUAGE('en',$);") + &padding));
    assert_eq!(editor.codes(), [""; 0]);
    editor.version += 1;
    let change = json!({ "range": { "start": { "line": 7, "character": 3 }, "end": { "line": 7, "character": 4 } }, "text": "" });
    let document = json!({ "uri": editor.uri, "version": editor.version });
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    assert!(editor.diagnostics()[0]["message"].as_str().unwrap().contains("checked when it is saved"));
    editor.save();
    assert_eq!(editor.codes(), ["schema/unknown-entity"]);
}

#[test]
fn a_half_typed_file_gets_an_answer_to_everything() {
    for text in [CALLS.to_owned(), part21(), xml()] {
        let mut editor = Editor::open("a", "");
        let everything = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 9999, "character": 0 } });
        for (cut, _) in text.char_indices().step_by(text.len() / 40) {
            let change = json!([{ "range": everything, "text": &text[..cut] }]);
            editor.notify(
                "textDocument/didChange",
                json!({ "textDocument": { "uri": editor.uri, "version": cut }, "contentChanges": change }),
            );
            for method in ["hover", "definition", "references", "completion"] {
                let params = json!({ "textDocument": { "uri": editor.uri }, "position": everything["end"] });
                assert_eq!(
                    editor.request(&format!("textDocument/{method}"), params).get("code"),
                    None,
                    "{}",
                    &text[..cut]
                );
            }
        }
    }
}

#[test]
fn a_malformed_message_does_not_end_the_server() {
    let mut editor = Editor::open("a.calls", CALLS);
    editor.send("{not json");
    assert_eq!(editor.response()["error"]["code"], -32700);
    editor.send("[]");
    assert_eq!(editor.response()["error"]["code"], -32600);
    write!(editor.server.stdin.as_mut().unwrap(), "Content-Length: many\r\n\r\n{{}}").unwrap();
    editor.notify("textDocument/didChange", json!(7));
    assert_eq!(editor.request("textDocument/hover", json!({}))["code"], -32602);
    assert_eq!(editor.request("textDocument/rename", json!({}))["code"], -32601);
    assert_eq!(editor.places("definition", "items='@|2'").len(), 1);
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn the_text_keeps_up_with_edits_that_hold_or_leave_half_of_a_surrogate_pair() {
    let mut editor = Editor::open("a.stp", &exchange_file("#1=ORGANIZATION('😀','');#2=PERSONN();"));
    let mut column_after = |start: u32, end: u32, escaped: &str| {
        editor.version += 1;
        let range = json!({ "start": { "line": 7, "character": start }, "end": { "line": 7, "character": end } });
        let document = json!({ "uri": editor.uri, "version": editor.version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "TEXT" }] });
        let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
        editor.send(&message.to_string().replace("TEXT", escaped));
        // A refusal of the change would arrive in place of this answer.
        assert_eq!(editor.request("textDocument/rename", json!({}))["code"], -32601);
        let found = editor.diagnostics();
        found.iter().find(|it| it["code"] == "schema/unknown-entity").unwrap()["range"]["start"]["character"].clone()
    };
    assert_eq!(column_after(22, 22, r"\ud83d"), 29);
    assert_eq!(column_after(22, 22, r"\uDE00\ud83d\ud83d\ude00"), 33);
    assert_eq!(column_after(22, 22, r"\\ud83d"), 39);
    assert_eq!(column_after(18, 19, ""), 38);
}

const ASSUMES_UTC: &str = "template/assumed-utc";

fn without_zone() -> String {
    CALLS.replace(", sense='exact'", "")
}

#[test]
fn a_uri_may_hold_what_an_editor_leaves_unescaped() {
    let project = Project::new().with("q[1]/plcs.toml", "deny = ['template']");
    let root = format!("file://{}", project.path("q[1]").display());
    let (editor, greeting) = Editor::greet(project, json!({ "rootUri": root, "capabilities": {} }));
    assert_eq!(greeting["serverInfo"]["name"], "plcs");
    let found = &editor.opening("q[1]/märz[1]|^.calls", &without_zone()).diagnostics()[0];
    assert_eq!((&found["code"], &found["severity"]), (&json!(ASSUMES_UTC), &json!(1)));
}

#[test]
fn a_text_with_no_local_path_takes_the_configuration_of_the_root() {
    for (key, scheme) in [("rootUri", "file://"), ("rootPath", "")] {
        let project = Project::new().with("root/plcs.toml", "deny = ['template']").with("plcs.toml", "");
        let root = format!("{scheme}{}", project.path("root").display());
        let on_another_host = format!("file://depot{}", project.path("a.calls").display());
        let (mut editor, _) = Editor::greet(project, json!({ key: root, "capabilities": {} }));
        for uri in ["untitled:Untitled-1", &on_another_host] {
            let item = json!({ "uri": uri, "languageId": "plcs", "version": 0, "text": without_zone() });
            editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
            assert_eq!(editor.diagnostics()[0]["severity"], 1, "{key}, {uri}");
        }
    }
}

#[test]
fn a_plain_editor_gets_plain_text_and_commands() {
    let (editor, greeting) = Editor::start(Project::new(), json!({ "workspace": { "applyEdit": true } }));
    assert_eq!(greeting["capabilities"]["codeActionProvider"], true);
    let mut editor = editor.opening("a.calls", &CALLS.replace("Date_actual_start", "Date actual start"));
    let hover = editor.ask("hover", "product_us|age");
    assert!(hover["contents"]["kind"] == "plaintext" && !hover["contents"]["value"].as_str().unwrap().contains('`'));

    let range = editor.diagnostics()[0]["range"].clone();
    let params = json!({ "textDocument": { "uri": editor.uri }, "range": range, "context": { "diagnostics": [] } });
    let command = editor.request("textDocument/codeAction", params)[0].clone();
    assert_eq!(editor.request("workspace/executeCommand", command.clone()), Value::Null);
    let asked = editor.published.pop_back().unwrap();
    let edit = &asked["edit"]["changes"][&editor.uri][0];
    editor.edit(&edit["range"], edit["newText"].as_str().unwrap());
    assert_eq!(editor.text, CALLS);
    assert_eq!(editor.request("workspace/executeCommand", command)["code"], -32801);

    let (_, greeting) = Editor::start(Project::new(), json!({}));
    assert!(greeting["capabilities"].get("codeActionProvider").is_none());
}
