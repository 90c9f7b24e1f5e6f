//! The state of a session, and its answer to each message.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, Command, ExecuteCommandParams, LspNotificationMethod as Notice,
    LspRequestMethod as Method, PublishDiagnosticsParams, TextDocumentPositionParams, Uri, WorkspaceEdit,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::{self, Client};
use super::document::Document;
use super::project::{Configure, Projects};
use super::view::View;
use super::{completion, diagnostics, hover, navigation};
use crate::api::config;
use crate::api::contained;
use crate::base::error::Error;
use crate::base::paths;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Starting,
    Serving,
    ShuttingDown,
    Ended { was_shut_down: bool },
}

const APPLY_REPAIR: &str = "plcs.applyRepair";

type Answer = Result<Value, (ErrorCode, String)>;

pub struct Server<'a> {
    pub phase: Phase,
    /// What is to be sent to the editor.
    pub outbox: Vec<Message>,
    client: Client,
    requests_sent: i32,
    /// Where the configuration of a text that was never saved is looked for.
    root: PathBuf,
    projects: Projects<'a>,
    documents: BTreeMap<String, Document>,
}

impl<'a> Server<'a> {
    pub fn new(configure: Configure<'a>) -> Self {
        Self {
            phase: Phase::Starting,
            outbox: Vec::new(),
            client: Client::default(),
            requests_sent: 0,
            root: paths::working_directory(),
            projects: Projects::new(configure),
            documents: BTreeMap::new(),
        }
    }

    pub fn handle(&mut self, message: Message) {
        match message {
            Message::Request(Request { id, method, params }) => {
                let answer = contained(|| Ok(self.answer(&method, params)));
                let response = match answer.unwrap_or_else(|fault| Err((ErrorCode::InternalError, fault.to_string()))) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, message)) => Response::new_err(id, code as i32, message),
                };
                self.outbox.push(response.into());
            }
            // The protocol has no answer to a malformed notification.
            Message::Notification(Notification { method, params }) => drop(self.notice(&method, params)),
            Message::Response(_) => {}
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (self.phase, Method::from(method)) {
            (Phase::Starting, Method::Initialize) => Ok(self.initialize(&params)),
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "initialize comes first".to_owned())),
            (Phase::Serving, Method::Shutdown) => {
                self.phase = Phase::ShuttingDown;
                self.documents.clear();
                Ok(Value::Null)
            }
            (Phase::Serving, Method::TextDocumentCodeAction) => Ok(self.code_actions(&parse(params)?)),
            (Phase::Serving, Method::WorkspaceExecuteCommand) => self.apply_repair(parse(params)?),
            (Phase::Serving, Method::TextDocumentHover) => self.at_position(params, hover::hover),
            (Phase::Serving, Method::TextDocumentDefinition) => self.at_position(params, navigation::definition),
            (Phase::Serving, Method::TextDocumentReferences) => {
                let with_definition = params["context"]["includeDeclaration"] == true;
                self.at_position(params, |view, offset| navigation::references(view, offset, with_definition))
            }
            (Phase::Serving, Method::TextDocumentCompletion) => self.at_position(params, completion::complete),
            (Phase::Serving, _) => Err((ErrorCode::MethodNotFound, format!("{method} is not served"))),
            _ => Err((ErrorCode::InvalidRequest, "the server is shutting down".to_owned())),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.client = Client::of(params);
        if let Some(root) = client::root(params) {
            self.root = root;
        }
        self.phase = Phase::Serving;
        let mut capabilities = json!({
            "positionEncoding": self.client.unit.kind(),
            "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::Incremental, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "completionProvider": { "triggerCharacters": ["/", "(", ",", "'", "@"] },
        });
        if self.client.takes_action_literals {
            capabilities["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
        } else if self.client.applies_edits {
            capabilities["codeActionProvider"] = json!(true);
            capabilities["executeCommandProvider"] = json!({ "commands": [APPLY_REPAIR] });
        }
        json!({ "serverInfo": { "name": "plcs", "version": env!("CARGO_PKG_VERSION") }, "capabilities": capabilities })
    }

    /// Sends a request, whose answer is not needed.
    fn ask(&mut self, method: Method<'_>, params: Value) {
        self.outbox.push(Request::new(self.requests_sent.into(), method.to_string(), params).into());
        self.requests_sent += 1;
    }

    fn notice(&mut self, method: &str, params: Value) -> Result<(), (ErrorCode, String)> {
        match Notice::from(method) {
            Notice::Exit => self.phase = Phase::Ended { was_shut_down: self.phase == Phase::ShuttingDown },
            _ if self.phase != Phase::Serving => {}
            Notice::Initialized if self.client.can_watch_files => {
                let watchers = json!({ "watchers": [{ "globPattern": format!("**/{}", config::FILE_NAME) }] });
                let registration = json!({ "id": "configuration", "method": Notice::WorkspaceDidChangeWatchedFiles, "registerOptions": watchers });
                self.ask(Method::ClientRegisterCapability, json!({ "registrations": [registration] }));
            }
            Notice::TextDocumentDidOpen => {
                let item = parse::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(item.uri.0.clone(), Document::new(item));
            }
            Notice::TextDocumentDidChange => self.change(parse(params)?),
            Notice::TextDocumentDidSave => {
                let saved = parse::<lsp_types::DidSaveTextDocumentParams>(params)?.text_document.uri;
                if let Some(document) = self.documents.get_mut(&saved.0) {
                    document.is_due |= document.checked.is_none();
                }
                self.review_projects();
            }
            Notice::TextDocumentDidClose => {
                let closed = parse::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(&closed.0);
                self.publish(PublishDiagnosticsParams::new(closed, None, Vec::new()));
            }
            Notice::WorkspaceDidChangeWatchedFiles | Notice::WorkspaceDidChangeConfiguration => self.review_projects(),
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, params: lsp_types::DidChangeTextDocumentParams) {
        let (uri, version) = (params.text_document.text_document_identifier.uri, params.text_document.version);
        let Some(document) = self.documents.get_mut(&uri.0) else { return };
        let shows_findings = document.checked.is_some() || document.is_due;
        document.change(version, params.content_changes, self.client.unit);
        if shows_findings && !document.is_live() {
            self.publish(PublishDiagnosticsParams::new(uri, Some(version), vec![diagnostics::awaits_saving()]));
        }
    }

    /// Marks the documents whose configuration, libraries, rules or base file have changed since their check.
    fn review_projects(&mut self) {
        for document in self.documents.values_mut() {
            let present = self.projects.for_folder(folder_of(document, &self.root)).ok();
            document.is_due |= match &document.checked {
                Some((used, _)) => !present.is_some_and(|present| Rc::ptr_eq(&present, used)),
                None => document.is_live(),
            };
        }
    }

    /// Checks one document that is due, if there is one. [`Self::publish`] sends the outcome.
    pub fn check_next(&mut self) -> Option<PublishDiagnosticsParams> {
        let document = self.documents.values_mut().find(|document| document.is_due)?;
        document.is_due = false;
        let outcome = check(document, &mut self.projects, &self.root);
        let diagnostics = match (outcome, &document.checked) {
            (Ok(()), Some((checker, found))) => {
                diagnostics::all(&View::new(document, &checker.engine, self.client), found)
            }
            (outcome, _) => outcome.err().iter().map(diagnostics::not_checked).collect(),
        };
        Some(PublishDiagnosticsParams::new(document.uri.clone(), Some(document.version), diagnostics))
    }

    /// Drops findings on a version that is no longer the editor's.
    pub fn publish(&mut self, findings: PublishDiagnosticsParams) {
        if findings.version == self.documents.get(&findings.uri.0).map(|document| document.version) {
            self.outbox.push(Notification::new(Notice::TextDocumentPublishDiagnostics.to_string(), findings).into());
        }
    }

    fn code_actions(&mut self, params: &CodeActionParams) -> Value {
        let is_wanted = |kinds: &Vec<CodeActionKind>| kinds.contains(&CodeActionKind::QuickFix);
        let document = self.documents.get_mut(&params.text_document.uri.0);
        let Some(document) = document.filter(|_| params.context.only.as_ref().is_none_or(is_wanted)) else {
            return json!([]);
        };
        if document.checked.is_none() && document.is_live() {
            // A failure is reported by the check that is due.
            let _ = check(document, &mut self.projects, &self.root);
        }
        let Some((checker, found)) = &document.checked else { return json!([]) };
        let view = View::new(document, &checker.engine, self.client);
        let actions = diagnostics::quick_fixes(&view, found, params.range);
        if self.client.takes_action_literals {
            return json!(actions);
        }
        let command = |CodeAction { title, edit, .. }| {
            let arguments = vec![json!(document.uri), json!(document.version), json!(edit)];
            Command::new(title, None, APPLY_REPAIR.to_owned(), Some(arguments))
        };
        json!(actions.into_iter().filter(|_| self.client.applies_edits).map(command).collect::<Vec<_>>())
    }

    fn apply_repair(&mut self, params: ExecuteCommandParams) -> Answer {
        if params.command != APPLY_REPAIR {
            return Err((ErrorCode::InvalidParams, format!("{} is no command of plcs", params.command)));
        }
        let (uri, version, edit): (Uri, i32, WorkspaceEdit) = parse(json!(params.arguments))?;
        if self.documents.get(&uri.0).is_none_or(|document| document.version != version) {
            return Err((ErrorCode::ContentModified, "the text has changed since this repair was offered".to_owned()));
        }
        self.ask(Method::WorkspaceApplyEdit, json!({ "edit": edit }));
        Ok(Value::Null)
    }

    /// Null where the document is not open, or its project cannot be loaded, which its diagnostics say.
    fn at_position<T: Serialize>(
        &mut self,
        params: Value,
        answer: impl FnOnce(&View<'_>, usize) -> Option<T>,
    ) -> Answer {
        let TextDocumentPositionParams { text_document, position } = parse(params)?;
        let Some(document) = self.documents.get(&text_document.uri.0) else { return Ok(Value::Null) };
        let Ok(checker) = self.projects.for_folder(folder_of(document, &self.root)) else { return Ok(Value::Null) };
        let view = View::new(document, &checker.engine, self.client);
        Ok(json!(answer(&view, view.positions.offset(position))))
    }
}

fn parse<T: DeserializeOwned>(params: Value) -> Result<T, (ErrorCode, String)> {
    serde_json::from_value(params).map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))
}

fn folder_of<'p>(document: &'p Document, root: &'p Path) -> &'p Path {
    document.path.as_deref().and_then(Path::parent).unwrap_or(root)
}

fn check(document: &mut Document, projects: &mut Projects<'_>, root: &Path) -> Result<(), Error> {
    document.checked = None;
    let checker = projects.for_folder(folder_of(document, root))?;
    let report = checker.check_text(&document.source, document.path.as_deref())?;
    document.checked = Some((checker, report.findings().map(|found| found.diagnostic()).collect()));
    Ok(())
}
