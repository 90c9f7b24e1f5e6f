//! Reads messages from the editor. The reader of `lsp-server` stops at the first malformed one, and this goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// The next message, or the answer that a malformed one gets. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Value>> {
    let length = read_header(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let value: Value = match serde_json::from_str(&without_lone_surrogates(&body)) {
        Ok(value) => value,
        Err(cause) => return Some(Err(refusal(&Value::Null, ErrorCode::ParseError, &cause))),
    };
    let id = value.get("id").cloned().unwrap_or_default();
    Some(serde_json::from_value(value).map_err(|cause| refusal(&id, ErrorCode::InvalidRequest, &cause)))
}

/// An editor's text is UTF-16, and may hold half of a surrogate pair. JSON can carry that, but a Rust string cannot.
/// U+FFFD stands in for it. That has the same length in every unit, so the positions of later edits stay right.
fn without_lone_surrogates(body: &[u8]) -> String {
    let escaped_unit = |bytes: &[u8]| {
        let digits = str::from_utf8(bytes.strip_prefix(b"\\u")?.get(..4)?).ok()?;
        u16::from_str_radix(digits, 16).ok()
    };
    let (mut mended, mut rest) = (Vec::with_capacity(body.len()), body);
    while !rest.is_empty() {
        let (length, is_lone) = match (rest, escaped_unit(rest)) {
            (_, Some(0xd800..=0xdbff)) if matches!(rest.get(6..).and_then(escaped_unit), Some(0xdc00..=0xdfff)) => {
                (12, false)
            }
            (_, Some(0xd800..=0xdfff)) => (6, true),
            ([b'\\', _, ..], _) => (2, false),
            // Some editors encode the half as if it were a character.
            ([0xed, 0xa0..=0xbf, 0x80..=0xbf, ..], _) => (3, true),
            _ => (1, false),
        };
        let Some((piece, after)) = rest.split_at_checked(length) else { break };
        mended.extend_from_slice(if is_lone { "\u{fffd}".as_bytes() } else { piece });
        rest = after;
    }
    String::from_utf8_lossy(&mended).into_owned()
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
