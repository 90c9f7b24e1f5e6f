//! What an editor says of itself when it starts the server. It is read leniently, as no one part is needed.

use std::path::PathBuf;

use serde_json::Value;

use super::positions::Unit;
use super::uri;

#[derive(Debug, Clone, Copy, Default)]
pub struct Client {
    pub unit: Unit,
    pub can_watch_files: bool,
    pub shows_markdown: bool,
    /// Whether a quick fix may hold its edit. If not, it is a command, on which the server asks for the edit.
    pub takes_action_literals: bool,
    pub applies_edits: bool,
}

impl Client {
    pub fn of(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        let (workspace, document) = (&capabilities["workspace"], &capabilities["textDocument"]);
        let encodings = serde_json::from_value(capabilities["general"]["positionEncodings"].clone());
        let hover_formats = document["hover"]["contentFormat"].as_array();
        Self {
            unit: Unit::agreed(&encodings.unwrap_or_else(|_| Vec::new())),
            can_watch_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            shows_markdown: hover_formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown")),
            takes_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: workspace["applyEdit"] == true,
        }
    }
}

/// The first folder of the workspace, in any of the three ways that the protocol has had to name it.
pub fn root(params: &Value) -> Option<PathBuf> {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
    let by_uri = folders.chain([&params["rootUri"]]).find_map(|folder| uri::to_path(folder.as_str()?));
    by_uri.or_else(|| params["rootPath"].as_str().map(PathBuf::from))
}
