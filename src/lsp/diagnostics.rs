//! Findings and their repairs, in the protocol's terms.

use std::collections::HashMap;

use lsp_types::{
    Code, CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, Range, TextEdit, WorkspaceEdit,
};

use super::document::LIVE_BYTES;
use super::view::View;
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::finding::{Applicability, Severity};
use crate::report::format::{gravest, summary};
use crate::report::{Diagnostic, Edit, Repair};

/// Editors slow down under more, and nobody reads them.
const MOST_SHOWN: usize = 1000;

pub fn all(view: &View<'_>, found: &[Diagnostic]) -> Vec<lsp_types::Diagnostic> {
    let shown = gravest(found, MOST_SHOWN, |diagnostic| diagnostic.severity);
    let mut diagnostics: Vec<_> = shown.iter().map(|diagnostic| convert(view, diagnostic)).collect();
    if found.len() > MOST_SHOWN {
        let more = summary::counted(found.len() - MOST_SHOWN, "more finding");
        diagnostics
            .push(at_the_top(DiagnosticSeverity::Information, format!("{more} not shown; `plcs check` has them all")));
    }
    diagnostics
}

pub fn not_checked(error: &Error) -> lsp_types::Diagnostic {
    at_the_top(DiagnosticSeverity::Error, with_help(&format!("not checked: {error}"), error.help()))
}

pub fn awaits_saving() -> lsp_types::Diagnostic {
    let message = format!("this file is larger than {} MiB, so it is checked when it is saved", LIVE_BYTES >> 20);
    at_the_top(DiagnosticSeverity::Information, message)
}

fn at_the_top(severity: DiagnosticSeverity, message: String) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        severity: Some(severity),
        source: Some("plcs".to_owned()),
        message: message.into(),
        ..Default::default()
    }
}

fn with_help(message: &str, help: Option<&str>) -> String {
    let help = help.map(|help| format!("\nhelp: {}", visible(help))).unwrap_or_default();
    format!("{}{help}", visible(message))
}

fn convert(view: &View<'_>, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
    };
    let is_own = view.is_own(&diagnostic.location);
    let in_base = (!is_own).then_some((&diagnostic.location, "the fault is here, in the base file"));
    let notes =
        in_base.into_iter().chain(diagnostic.related.iter().map(|note| (&note.location, note.message.as_str())));
    let related: Vec<_> = notes
        .filter_map(|(place, message)| {
            Some(DiagnosticRelatedInformation { location: view.location_of(place)?, message: message.to_owned() })
        })
        .collect();
    lsp_types::Diagnostic {
        range: if is_own { view.positions.range(diagnostic.location.span) } else { Range::default() },
        code: Some(Code::String(diagnostic.code.to_string())),
        related_information: (!related.is_empty()).then_some(related),
        ..at_the_top(severity, with_help(&diagnostic.message, diagnostic.help.as_deref()))
    }
}

/// The repairs of the findings on the lines of a range. People ask with the cursor anywhere on a marked line.
pub fn quick_fixes(view: &View<'_>, found: &[Diagnostic], range: Range) -> Vec<CodeAction> {
    let repairable = found.iter().filter(|diagnostic| view.is_own(&diagnostic.location));
    let mut near: Vec<_> = repairable
        .filter_map(|diagnostic| {
            let repair = diagnostic.repair.as_ref().filter(|repair| repair.is_textual())?;
            Some((view.positions.range(diagnostic.location.span), diagnostic, repair))
        })
        .filter(|(at, ..)| at.start.line <= range.end.line && range.start.line <= at.end.line)
        .collect();
    let touches = |at: &Range| at.start <= range.end && range.start <= at.end;
    if near.iter().any(|(at, ..)| touches(at)) {
        near.retain(|(at, ..)| touches(at));
    }
    let action = |(_, diagnostic, repair): (Range, &Diagnostic, &Repair)| {
        let change = |edit: &Edit| TextEdit::new(view.positions.range(edit.location.span), edit.replacement.clone());
        let changes = repair.edits.iter().map(change).collect();
        CodeAction {
            title: repair.title(),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![convert(view, diagnostic)]),
            edit: Some(WorkspaceEdit::new(Some(HashMap::from([(view.document.uri.clone(), changes)])), None, None)),
            is_preferred: Some(repair.applicability == Applicability::Safe),
            ..CodeAction::default()
        }
    };
    near.into_iter().take(MOST_SHOWN).map(action).collect()
}
