//! What `plcs fix` would change, as a unified diff.

use std::io::{self, Write};
use std::ops::Range;

use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Token};

use crate::base::visible::visible;
use crate::source::Source;

/// The unchanged lines that are shown on each side of a change.
const CONTEXT: u32 = 3;

pub fn write(old: &Source, new: &Source, out: &mut dyn Write) -> io::Result<()> {
    let [before, after] = [old, new].map(|it| {
        if it.had_byte_order_mark { format!("\u{feff}{}", it.text).into() } else { std::borrow::Cow::from(&it.text) }
    });
    let input = InternedInput::new(&*before, &*after);
    let hunks: Vec<Hunk> = Diff::compute(Algorithm::Myers, &input).hunks().collect();
    writeln!(out, "--- {0}\n+++ {0}", visible(&old.path))?;
    // Changes whose context would meet go under one heading.
    for near in hunks.chunk_by(|one, next| next.before.start - one.before.end <= 2 * CONTEXT) {
        let (Some(first), Some(last)) = (near.first(), near.last()) else { continue };
        let leading = first.before.start.min(CONTEXT);
        let trailing = (input.before.len() as u32 - last.before.end).min(CONTEXT);
        let extent = |start: u32, end: u32| format!("{},{}", start - leading + 1, end + trailing + leading - start);
        writeln!(
            out,
            "@@ -{} +{} @@",
            extent(first.before.start, last.before.end),
            extent(first.after.start, last.after.end)
        )?;
        let mut show = |sign: char, lines: &[Token], range: Range<u32>| {
            let lines = &lines[range.start as usize..range.end as usize];
            lines.iter().try_for_each(|line| write_line(sign, input.interner[*line], out))
        };
        let mut shown = first.before.start - leading;
        for hunk in near {
            show(' ', &input.before, shown..hunk.before.start)?;
            show('-', &input.before, hunk.before.clone())?;
            show('+', &input.after, hunk.after.clone())?;
            shown = hunk.before.end;
        }
        show(' ', &input.before, shown..shown + trailing)?;
    }
    Ok(())
}

/// Tabs and the line's end stay, so that `patch` can apply it. Other hidden characters are spelt out.
fn write_line(sign: char, line: &str, out: &mut dyn Write) -> io::Result<()> {
    let content = line.strip_suffix("\r\n").or_else(|| line.strip_suffix('\n')).unwrap_or(line);
    let end = if content.len() == line.len() { "\n\\ No newline at end of file\n" } else { &line[content.len()..] };
    write!(out, "{sign}{}{end}", content.split('\t').map(visible).collect::<Vec<_>>().join("\t"))
}
