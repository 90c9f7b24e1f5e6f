//! The report for a person at a terminal.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::context::{Context, Terminal, tone};
use super::frame::Frame;
use super::grouping::{Detail, FEW_OF_A_CAUSE, is_one_entry};
use super::parallel::write_each;
use super::statistics::{self, by_weight, extent};
use super::summary::{counted, grouped};
use crate::report::{Found, Group, Report, totals};

/// Once a code has so many entries, its rarer causes get one line each, and past so many lines only a count.
const MOST_ENTRIES: usize = 20;
const MOST_LINES: usize = 500;

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_findings(report, context.detail, context.terminal, out)
}

pub fn write_findings(report: &Report, detail: Detail, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    if !detail.groups(report) {
        return write_each(report.findings(), out, |found, out| write_entry(*found, None, terminal, out));
    }
    // Errors are counted apart from the warnings of their code, which could otherwise crowd them out.
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    let (shown, listed): (Vec<_>, Vec<_>) = by_weight(report.groups(FEW_OF_A_CAUSE)).into_iter().partition(|group| {
        let count = counts.entry((group.code(), group.severity())).or_default();
        let has_room = *count < MOST_ENTRIES;
        *count += entries(group).count();
        has_room
    });
    let mut in_order: Vec<_> = shown.iter().flat_map(entries).collect();
    in_order.sort_by_key(|(number, ..)| *number);
    in_order.into_iter().try_for_each(|(_, found, group)| write_entry(found, group, terminal, out))?;

    let is_shortened = !listed.is_empty() || shown.iter().any(is_one_entry);
    write_further_causes(&listed, terminal, out)?;
    if is_shortened {
        let advice = "`plcs check` shows every finding with `--ungrouped`, one to a line with `--format concise`, \
                      and one line for each cause with `--statistics`.";
        writeln!(out, "{}\n", terminal.wrap("", "", advice))?;
    }
    Ok(())
}

/// The findings of a cause that are drawn, each with its number in the report, and with the group if it stands for that.
fn entries<'g, 'a>(group: &'g Group<'a>) -> impl Iterator<Item = (usize, Found<'a>, Option<&'g Group<'a>>)> {
    let (count, stands_for) = if is_one_entry(group) { (1, Some(group)) } else { (group.count, None) };
    group.examples.iter().take(count).map(move |example| (example.number, example.found, stands_for))
}

fn write_entry(found: Found<'_>, group: Option<&Group<'_>>, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    Frame::of_diagnostic(&found.diagnostic_with_excerpts(), terminal).write(out)?;
    if let Some(group) = group {
        let style = terminal.style(tone(group.severity()).bold());
        let count = counted(group.count, group.severity().name());
        let heading = format!("{style}{count}{style:#} have this cause, in {}. The next are:", extent(group));
        writeln!(out, "\n{}", terminal.wrap("  ", "  ", &heading))?;
        for next in group.examples.iter().skip(1).map(|example| example.found.diagnostic()) {
            let cell = next.location.cell_note().map(|note| format!(" ({note})")).unwrap_or_default();
            writeln!(
                out,
                "{}",
                terminal.wrap("    ", "      ", &format!("{}{cell}: {}", next.location, next.message))
            )?;
        }
        writeln!(out, "    … and {} more", grouped(group.count - group.examples.len()))?;
    }
    writeln!(out)
}

fn write_further_causes(groups: &[Group<'_>], terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    if groups.is_empty() {
        return Ok(());
    }
    writeln!(out, "{}, with the number of findings of each:", counted(groups.len(), "more cause"))?;
    let (listed, rest) = groups.split_at(groups.len().min(MOST_LINES));
    statistics::write_lines(listed, terminal, out)?;
    let findings = totals(rest.iter().map(|group| ((group.code(), group.severity()), group.count)));
    for ((code, severity), count) in findings {
        let line = format!("… and {} of {code}, of other causes", counted(count, &format!("more {severity}")));
        writeln!(out, "{}", terminal.wrap("", "  ", &line))?;
    }
    writeln!(out)
}
