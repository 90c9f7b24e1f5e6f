//! The state of a session, and its answer to each message.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeConfiguration, DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Initialized, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{
    CodeActionRequest, Completion, GotoDefinition, HoverRequest, Initialize, References, RegisterCapability,
    Request as _, Shutdown,
};
use lsp_types::{CodeActionParams, InitializeParams, PublishDiagnosticsParams, TextDocumentPositionParams, Uri};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::document::Document;
use super::positions::Unit;
use super::project::{Configure, Project, Projects};
use super::view::View;
use super::{completion, diagnostics, hover, navigation, uri};
use crate::checker::contained;
use crate::config;
use crate::error::Error;
use crate::util::paths;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Starting,
    Serving,
    ShuttingDown,
    Ended { was_shut_down: bool },
}

type Answer = Result<Value, (ErrorCode, String)>;

pub struct Server<'a> {
    pub phase: Phase,
    /// What is to be sent to the editor.
    pub outbox: Vec<Message>,
    unit: Unit,
    can_watch_files: bool,
    /// Where the configuration of a text that was never saved is looked for.
    root: PathBuf,
    projects: Projects<'a>,
    documents: BTreeMap<Uri, Document>,
}

impl<'a> Server<'a> {
    pub fn new(configure: Configure<'a>) -> Self {
        Self {
            phase: Phase::Starting,
            outbox: Vec::new(),
            unit: Unit::default(),
            can_watch_files: false,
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
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => Ok(self.initialize(&parse(params)?)),
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "initialize comes first".to_owned())),
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShuttingDown;
                self.documents.clear();
                Ok(Value::Null)
            }
            (Phase::Serving, CodeActionRequest::METHOD) => Ok(self.code_actions(&parse(params)?)),
            (Phase::Serving, HoverRequest::METHOD) => self.at_position(params, hover::hover),
            (Phase::Serving, GotoDefinition::METHOD) => self.at_position(params, navigation::definition),
            (Phase::Serving, References::METHOD) => {
                let with_definition = params["context"]["includeDeclaration"] == true;
                self.at_position(params, |view, offset| navigation::references(view, offset, with_definition))
            }
            (Phase::Serving, Completion::METHOD) => self.at_position(params, completion::complete),
            (Phase::Serving, _) => Err((ErrorCode::MethodNotFound, format!("{method} is not served"))),
            _ => Err((ErrorCode::InvalidRequest, "the server is shutting down".to_owned())),
        }
    }

    fn initialize(&mut self, params: &InitializeParams) -> Value {
        let capabilities = &params.capabilities;
        let offered = capabilities.general.as_ref().and_then(|general| general.position_encodings.as_deref());
        self.unit = Unit::agreed(offered.unwrap_or_default());
        let watching = capabilities.workspace.as_ref().and_then(|workspace| workspace.did_change_watched_files);
        self.can_watch_files = watching.and_then(|watching| watching.dynamic_registration).unwrap_or(false);
        if let Some(root) = params.workspace_folders.iter().flatten().find_map(|folder| uri::to_path(&folder.uri)) {
            self.root = root;
        }
        self.phase = Phase::Serving;
        json!({
            "serverInfo": { "name": "plcs", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.unit.kind(),
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "completionProvider": { "triggerCharacters": ["/", "(", ",", "'", "@"] },
            },
        })
    }

    fn notice(&mut self, method: &str, params: Value) -> Result<(), (ErrorCode, String)> {
        match method {
            Exit::METHOD => self.phase = Phase::Ended { was_shut_down: self.phase == Phase::ShuttingDown },
            _ if self.phase != Phase::Serving => {}
            Initialized::METHOD if self.can_watch_files => {
                let watchers = json!({ "watchers": [{ "globPattern": format!("**/{}", config::FILE_NAME) }] });
                let registration = json!({ "id": "configuration", "method": DidChangeWatchedFiles::METHOD, "registerOptions": watchers });
                let params = json!({ "registrations": [registration] });
                self.outbox.push(Request::new(0.into(), RegisterCapability::METHOD.to_owned(), params).into());
            }
            DidOpenTextDocument::METHOD => {
                let item = parse::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.documents.insert(item.uri.clone(), Document::new(item));
            }
            DidChangeTextDocument::METHOD => self.change(parse(params)?),
            DidSaveTextDocument::METHOD => {
                let saved = parse::<lsp_types::DidSaveTextDocumentParams>(params)?.text_document.uri;
                if let Some(document) = self.documents.get_mut(&saved) {
                    document.is_due |= document.checked.is_none();
                }
                self.review_projects();
            }
            DidCloseTextDocument::METHOD => {
                let closed = parse::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(&closed);
                self.publish(PublishDiagnosticsParams::new(closed, Vec::new(), None));
            }
            DidChangeWatchedFiles::METHOD | DidChangeConfiguration::METHOD => self.review_projects(),
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, params: lsp_types::DidChangeTextDocumentParams) {
        let (uri, version) = (params.text_document.uri, params.text_document.version);
        let Some(document) = self.documents.get_mut(&uri) else { return };
        let shows_findings = document.checked.is_some() || document.is_due;
        document.change(version, params.content_changes, self.unit);
        if shows_findings && !document.is_live() {
            self.publish(PublishDiagnosticsParams::new(uri, vec![diagnostics::awaits_saving()], Some(version)));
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
            (Ok(()), Some((project, found))) => {
                diagnostics::all(&View::new(document, &project.checker.engine, self.unit), found)
            }
            (outcome, _) => outcome.err().iter().map(diagnostics::not_checked).collect(),
        };
        Some(PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version)))
    }

    /// Drops findings on a version that is no longer the editor's.
    pub fn publish(&mut self, findings: PublishDiagnosticsParams) {
        if findings.version == self.documents.get(&findings.uri).map(|document| document.version) {
            self.outbox.push(Notification::new(PublishDiagnostics::METHOD.to_owned(), findings).into());
        }
    }

    fn code_actions(&mut self, params: &CodeActionParams) -> Value {
        let is_wanted = |kinds: &Vec<lsp_types::CodeActionKind>| kinds.contains(&lsp_types::CodeActionKind::QUICKFIX);
        let document = self.documents.get_mut(&params.text_document.uri);
        let Some(document) = document.filter(|_| params.context.only.as_ref().is_none_or(is_wanted)) else {
            return json!([]);
        };
        if document.checked.is_none() && document.is_live() {
            // A failure is reported by the check that is due.
            let _ = check(document, &mut self.projects, &self.root);
        }
        let Some((project, found)) = &document.checked else { return json!([]) };
        json!(diagnostics::quick_fixes(&View::new(document, &project.checker.engine, self.unit), found, params.range))
    }

    /// Null where the document is not open, or its project cannot be loaded, which its diagnostics say.
    fn at_position<T: Serialize>(
        &mut self,
        params: Value,
        answer: impl FnOnce(&View<'_>, usize) -> Option<T>,
    ) -> Answer {
        let TextDocumentPositionParams { text_document, position } = parse(params)?;
        let Some(document) = self.documents.get(&text_document.uri) else { return Ok(Value::Null) };
        let Ok(project) = self.projects.for_folder(folder_of(document, &self.root)) else { return Ok(Value::Null) };
        let view = View::new(document, &project.checker.engine, self.unit);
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
    let project: Rc<Project> = projects.for_folder(folder_of(document, root))?;
    let report = project.check(&document.source, document.path.as_deref())?;
    document.checked = Some((project, report.findings().map(|found| found.diagnostic()).collect()));
    Ok(())
}
