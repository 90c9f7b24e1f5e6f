//! Sets rows of text in columns, for a terminal.

use textwrap::core::display_width;

/// A longer cell pushes the rest of its own row aside, and widens no other row.
const WIDEST_COLUMN: usize = 48;

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// One line for each row. The cells must be safe to show.
pub fn lines<const N: usize>(aligns: [Align; N], rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| display_width(&row[column])).max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).zip(aligns).map(|((cell, width), align)| {
            let padding = " ".repeat(width.saturating_sub(display_width(cell)));
            match align {
                Align::Left => format!("{cell}{padding}"),
                Align::Right => format!("{padding}{cell}"),
            }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
