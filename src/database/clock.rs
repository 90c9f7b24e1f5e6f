//! Keeps the clock and the machine's time zone from SQLite's date functions.
//!
//! The authorizer is told a function's name, and not its arguments. So each date function is replaced by one that looks
//! at its arguments first, and then has SQLite's own do the work on a second connection.

use std::sync::LazyLock;

use regex_lite::Regex;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

pub const REFUSAL: &str = "a query cannot see the clock or the machine's time zone";

/// Each date function, with the places of its arguments that are times. Any later argument is a modifier.
const FUNCTIONS: [(&str, std::ops::Range<usize>); 7] = [
    ("date", 0..1),
    ("time", 0..1),
    ("datetime", 0..1),
    ("julianday", 0..1),
    ("unixepoch", 0..1),
    ("strftime", 1..2),
    ("timediff", 0..2),
];

pub fn guard(connection: &Connection) -> rusqlite::Result<()> {
    for (name, _) in FUNCTIONS {
        let plain = Connection::open_in_memory()?;
        let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
        let count = if name == "timediff" { 2 } else { -1 };
        connection.create_scalar_function(name, count, flags, move |call: &mut Context<'_>| {
            let arguments = || (0..call.len()).map(|place| call.get_raw(place));
            let texts: Vec<_> = arguments().map(|value| value.as_bytes().unwrap_or_default()).collect();
            if sees_clock(name, &texts) {
                return Err(rusqlite::Error::UserFunctionError(REFUSAL.into()));
            }
            let mut original = plain.prepare_cached(&format!("SELECT {name}({})", vec!["?"; call.len()].join(",")))?;
            original.query_row(params_from_iter(arguments()), |row| row.get::<_, Value>(0))
        })?;
    }
    Ok(())
}

/// An argument that is no text, or is not known, is given as empty.
fn sees_clock(function: &str, arguments: &[&[u8]]) -> bool {
    let Some((_, times)) = FUNCTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(function)) else { return false };
    let is_forbidden = |(place, argument): (usize, &&[u8])| {
        let words: &[&str] =
            if times.contains(&place) { &["now", "subsec", "subsecond"] } else { &["localtime", "utc"] };
        // SQLite reads an argument only as far as its first NUL.
        let text = argument.split(|byte| *byte == 0).next().unwrap_or_default();
        words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    };
    // A time that is left out means now.
    arguments.len() == times.start || arguments.iter().enumerate().skip(times.start).any(is_forbidden)
}

/// The offset of the first call that asks for the clock outright. Such a query is refused even if no row reaches it.
pub fn first_use(sql: &str) -> Option<usize> {
    static TOKEN: LazyLock<Option<Regex>> = LazyLock::new(|| {
        Regex::new(r#"(?s)--[^\n]*|/\*.*?(?:\*/|$)|'(?:[^']|'')*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|[\w[:^ascii:]]+|\S"#).ok()
    });
    let tokens = TOKEN.as_ref()?.find_iter(sql).filter(|it| !["--", "/*"].iter().any(|c| it.as_str().starts_with(c)));
    // For each open bracket: the token before it, and the arguments so far.
    let mut open: Vec<(Option<regex_lite::Match<'_>>, Vec<&[u8]>)> = Vec::new();
    let mut previous: Option<regex_lite::Match<'_>> = None;
    for token in tokens {
        let text = token.as_str();
        if text == ")" {
            let (name, arguments) = open.pop()?;
            if let Some(name) = name.filter(|name| sees_clock(name.as_str(), &arguments)) {
                return Some(name.start());
            }
        } else if let Some((_, arguments)) = open.last_mut().filter(|_| text != ",") {
            if previous.is_some_and(|it| ["(", ","].contains(&it.as_str())) {
                let literal = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
                arguments.push(literal.unwrap_or_default().as_bytes());
            } else if let Some(argument) = arguments.last_mut() {
                *argument = b"";
            }
        }
        if text == "(" {
            open.push((previous, Vec::new()));
        }
        previous = Some(token);
    }
    None
}
