//! The options that say which reports `check` writes, and where.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::output::format_by_ending;
use super::setup::is_standard_stream;
use crate::base::error::Error;
use crate::base::paths;
use crate::report::format::ReportFormat;

#[derive(Debug, clap::Args)]
pub struct ReportArgs {
    /// The form of the report [default: pretty, or html, json, sarif, csv or xlsx for an --output with that ending]
    #[arg(long, short, value_enum)]
    format: Option<ReportFormat>,

    /// Write the report to a file; repeat it for several, as in -o report.html -o junit=junit.xml
    #[arg(long, short, value_name = "[FORMAT=]FILE")]
    output: Vec<PathBuf>,
}

impl ReportArgs {
    /// Each report with its file, or with none for standard output, which comes last.
    ///
    /// `--format` is for an output that does not name its own. Among several outputs, an ending names one. Where all
    /// do, `--format` asks for one more report, on standard output.
    pub fn reports(&self) -> Result<Vec<(ReportFormat, Option<&Path>)>, Error> {
        let mut is_format_taken = false;
        let mut reports = Vec::new();
        for argument in &self.output {
            let (named, path) = split(argument);
            let by_ending = format_by_ending(path, ReportFormat::ENDINGS);
            let own = named.or(by_ending.filter(|_| self.output.len() > 1));
            is_format_taken |= own.is_none();
            let format = own.or(self.format).or(by_ending).unwrap_or(ReportFormat::Pretty);
            reports.push((format, Some(path).filter(|path| !is_standard_stream(path))));
        }
        if reports.is_empty() || self.format.is_some() && !is_format_taken {
            reports.push((self.format.unwrap_or(ReportFormat::Pretty), None));
        }
        reports.sort_by_key(|(_, path)| path.is_none());
        let places: Vec<Option<PathBuf>> = reports.iter().map(|(_, path)| path.map(paths::resolved)).collect();
        if let Some(twice) = (1..places.len()).find(|later| places[..*later].contains(&places[*later])) {
            let place = reports[twice].1.map_or("standard output".into(), Path::to_string_lossy);
            return Err(Error::new(format!("two reports would go to {place}")).with_help("give each a file of its own"));
        }
        Ok(reports)
    }
}

fn split(argument: &Path) -> (Option<ReportFormat>, &Path) {
    let parts = argument.to_str().and_then(|argument| argument.split_once('='));
    let named = parts.and_then(|(name, path)| Some((ReportFormat::from_str(name, true).ok()?, Path::new(path))));
    named.map_or((None, argument), |(format, path)| (Some(format), path))
}
