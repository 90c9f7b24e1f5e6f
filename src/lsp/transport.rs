//! Reads messages from the editor. The reader of `lsp-server` stops at the first malformed one, and this goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// The next message, or the answer that a malformed one gets. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Value>> {
    let length = read_header(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let value: Value = match serde_json::from_str(&String::from_utf8_lossy(&body)) {
        Ok(value) => value,
        Err(cause) => return Some(Err(refusal(&Value::Null, ErrorCode::ParseError, &cause))),
    };
    let id = value.get("id").cloned().unwrap_or_default();
    Some(serde_json::from_value(value).map_err(|cause| refusal(&id, ErrorCode::InvalidRequest, &cause)))
}

/// A length counts wherever it is in a line, since the body of a message with a broken header runs into the next.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
        let text = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = text.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if text.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

/// A `Response` cannot have the null `id` that this may need.
fn refusal(id: &Value, code: ErrorCode, cause: &serde_json::Error) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": format!("malformed message: {cause}") } })
}

pub fn refuse(refusal: &Value, out: &mut impl Write) -> io::Result<()> {
    let body = refusal.to_string();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    out.flush()
}
