//! Explains the codes of findings.

use std::io::{self, Write};

use anstyle::Style;

use crate::finding::Code;
use crate::report::format::Terminal;

const PROSE_WIDTH: usize = 100;

pub fn write(code: Code, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let (explanation, bold) = (code.explanation(), terminal.style(Style::new().bold()));
    let width = terminal.width.unwrap_or(PROSE_WIDTH).min(PROSE_WIDTH).saturating_sub(2);
    writeln!(out, "{bold}{code}{bold:#} ({}): {}", code.default_severity(), explanation.title)?;
    let sections = [
        ("What it means", textwrap::fill(explanation.meaning, width)),
        ("Why it matters", textwrap::fill(explanation.why, width)),
        ("Wrong", explanation.wrong.join("\n")),
        ("Right", explanation.right.join("\n")),
    ];
    for (heading, text) in sections {
        writeln!(out, "\n{bold}{heading}{bold:#}\n{}", textwrap::indent(&text, "  "))?;
    }
    Ok(())
}

pub fn write_list(codes: impl Iterator<Item = Code>, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let bold = terminal.style(Style::new().bold());
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or_default();
    writeln!(out, "{bold}Codes of findings{bold:#}")?;
    for code in codes {
        writeln!(out, "  {code:width$}  {:7}  {}", code.default_severity(), code.explanation().title)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Code;

    fn reference() -> String {
        let mut page =
            "<!-- Generated from src/finding/explanation/ by `UPDATE_DOCS=1 cargo test --lib codes`. -->\n\n\
            # Codes of findings\n\n\
            `plcs explain CODE` prints the same. [Options and `plcs.toml`](cli.md) change a code's severity.\n\n\
            | Code | Default | Fault |\n| --- | --- | --- |\n"
                .to_owned();
        for code in Code::ALL {
            let (anchor, title) = (code.name().replace('/', ""), code.explanation().title);
            page += &format!("| [`{code}`](#{anchor}) | {} | {title} |\n", code.default_severity());
        }
        for code in Code::ALL {
            page += &format!("\n## {code}\n\n{}", code.explanation().markdown());
        }
        page
    }

    #[test]
    fn the_page_of_codes_is_current() {
        crate::cli::explain::assert_page_is_current("codes", &reference());
    }
}
