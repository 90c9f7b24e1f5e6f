//! Completion in template calls.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionItemTextEdit, Documentation, TextEdit};

use super::outline::{self, Part};
use super::signature::Signature;
use super::view::View;
use crate::base::text::Span;
use crate::base::visible::visible;
use crate::step::forms::calls::{DraftArgument, DraftCall, read_drafts};
use crate::template::definition::{Model, Type};
use crate::template::plan::TemplateSet;

struct Choice {
    name: String,
    kind: CompletionItemKind,
    detail: Option<String>,
    about: Option<String>,
}

impl Choice {
    fn new(name: &str, kind: CompletionItemKind) -> Self {
        Self { name: name.to_owned(), kind, detail: None, about: None }
    }
}

pub fn complete(view: &View<'_>, offset: usize) -> Option<Vec<CompletionItem>> {
    let text = view.text();
    let calls = outline::is_calls(&view.document.source).then(|| read_drafts(text))?;
    let (call, part) = outline::part_at(&calls, text, offset)?;
    let templates = view.engine.template_set(Model::Ap239).ok()?;
    let (choices, replaced, quote) = match part {
        Part::Label(_) => return None,
        Part::Template => (template_names(&templates), call.template, ""),
        Part::Parameter(name) => (parameters(&Signature::of(call, text, &templates)?, call, name, text), name, ""),
        Part::Value(argument, value) => {
            // Where the closing apostrophe is not typed yet, what follows the word is no part of the value.
            let word = Span::new(value.start as usize, offset + outline::word_length(&text[offset..]));
            let choices = values(&Signature::of(call, text, &templates)?, argument, &calls, text, &templates)?;
            (choices, word, if argument.is_quoted { "" } else { "'" })
        }
    };
    let range = view.positions.range(replaced);
    let item = |(position, choice): (usize, Choice)| CompletionItem {
        text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit::new(
            range,
            format!("{quote}{}{quote}", choice.name.replace('\'', "''")),
        ))),
        label: visible(&choice.name).into_owned(),
        kind: Some(choice.kind),
        detail: choice.detail.map(|detail| visible(&detail).into_owned()),
        documentation: choice.about.map(Documentation::String),
        sort_text: Some(format!("{position:06}")),
        ..CompletionItem::default()
    };
    Some(choices.into_iter().enumerate().map(item).collect())
}

fn by_name(mut choices: Vec<Choice>) -> Vec<Choice> {
    choices.sort_by(|a, b| a.name.cmp(&b.name));
    choices
}

fn template_names(templates: &TemplateSet<'_>) -> Vec<Choice> {
    let choices = templates.definitions().map(|(_, definition)| Choice {
        about: definition.about.clone(),
        ..Choice::new(&definition.name.text, CompletionItemKind::Function)
    });
    by_name(choices.collect())
}

/// Those that the call does not give yet, the mandatory first.
fn parameters(signature: &Signature<'_>, call: &DraftCall, typed: Span, text: &str) -> Vec<Choice> {
    let is_given =
        |name: &str| call.arguments.iter().any(|argument| argument.name != typed && argument.name.of(text) == name);
    let mut open: Vec<_> = signature.parameters().filter(|(parameter, _)| !is_given(&parameter.name.text)).collect();
    open.sort_by_key(|(parameter, info)| parameter.is_optional || info.default.is_some());
    let choices = open.into_iter().map(|(parameter, info)| Choice {
        detail: Some(signature.terms(parameter, info)),
        about: info.about.clone(),
        ..Choice::new(&parameter.name.text, CompletionItemKind::Property)
    });
    choices.collect()
}

fn values(
    signature: &Signature<'_>,
    argument: &DraftArgument,
    calls: &[DraftCall],
    text: &str,
    templates: &TemplateSet<'_>,
) -> Option<Vec<Choice>> {
    let (parameter, info) = signature.parameter(argument.name.of(text))?;
    let rdl = templates.rdl;
    let constant = |name: &str| Choice::new(name, CompletionItemKind::Value);
    Some(match &parameter.kind {
        Type::Class(_) => {
            let choices = signature.allowed_classes(info).into_iter().map(|class| Choice {
                detail: rdl.parents(class).first().map(|parent| format!("a kind of {}", rdl.name(*parent))),
                ..Choice::new(rdl.name(class), CompletionItemKind::Class)
            });
            by_name(choices.collect())
        }
        Type::Library => {
            rdl.libraries().map(|library| Choice::new(rdl.urn(library), CompletionItemKind::Module)).collect()
        }
        Type::Enumeration(values) => values.iter().map(|value| constant(&value.text)).collect(),
        Type::Boolean => ["true", "false"].map(constant).into(),
        Type::Subtype => info.subtypes.iter().map(|name| constant(name)).collect(),
        Type::Entity(_) => {
            let label = |call: &DraftCall| {
                let name = call.label?.of(text);
                let offering = Signature::of(call, text, templates)?;
                let first =
                    call.arguments.first().and_then(|argument| argument.value).map_or("", |value| value.of(text));
                let detail = Some(format!("{} '{first}'", offering.definition.noun()));
                signature
                    .accepts(info, &offering)
                    .then(|| Choice { detail, ..Choice::new(name, CompletionItemKind::Reference) })
            };
            calls.iter().filter_map(label).collect()
        }
        Type::Text | Type::Integer | Type::Real | Type::DateTime | Type::Number(_) => return None,
    })
}
