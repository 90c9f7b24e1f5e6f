//! One line for each finding, as compilers write them.

use std::io::{self, Write};

use super::context::Context;
use super::entry::places_elsewhere;
use super::parallel::write_each;
use super::summary;
use crate::base::visible::visible;
use crate::report::Report;

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_each(report.findings(), out, |found, out| {
        let diagnostic = found.diagnostic();
        writeln!(out, "{diagnostic}{}", places_elsewhere(&diagnostic))
    })?;
    // The summary that follows names a few by itself.
    if report.passed_over > summary::NAMED_FILES {
        report.passed_over_paths.iter().try_for_each(|path| writeln!(out, "{}: passed over", visible(path)))?;
    }
    Ok(())
}
