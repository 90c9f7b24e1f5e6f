//! What a format is given besides the report.

use anstyle::{AnsiColor, Style};

use super::grouping::Detail;
use super::settings::Settings;
use crate::finding::Severity;
use crate::rdl::ReferenceData;

/// What is known of the place that text is shown in. The default suits a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Terminal {
    pub has_color: bool,
    pub width: Option<usize>,
}

impl Terminal {
    /// The style, or none where there is no colour. `{style}` starts it and `{style:#}` ends it.
    pub fn style(self, style: Style) -> Style {
        if self.has_color { style } else { Style::new() }
    }
}

pub fn tone(severity: Severity) -> Style {
    match severity {
        Severity::Error => AnsiColor::Red.on_default(),
        Severity::Warning => AnsiColor::Yellow.on_default(),
    }
}

/// What a format may need besides the report.
pub struct Context<'a> {
    pub rdl: &'a ReferenceData,
    pub settings: Settings,
    pub terminal: Terminal,
    pub detail: Detail,
}

/// The URN and fingerprint of each library. A fingerprint takes time, so only a format that shows it asks.
pub fn libraries(rdl: &ReferenceData) -> impl Iterator<Item = (&str, &str)> {
    rdl.libraries().map(|library| (rdl.urn(library), rdl.fingerprint(library)))
}
