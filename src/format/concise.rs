//! One line for each finding, as compilers write them.

use std::io::{self, Write};

use super::Context;
use crate::report::Report;

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    report.diagnostics().try_for_each(|diagnostic| writeln!(out, "{diagnostic}"))
}
