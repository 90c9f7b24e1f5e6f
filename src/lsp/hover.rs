//! Says what the name under the cursor stands for.

use lsp_types::{Contents, Hover, MarkupContent, MarkupKind};

use super::navigation::{instance_at, labelled, name_at, named, touches};
use super::outline::{self, Part};
use super::signature::Signature;
use super::view::View;
use crate::base::text::Span;
use crate::base::visible::visible;
use crate::check::engine::{Analysis, Engine, Purpose};
use crate::finding::quoted;
use crate::rdl::{ClassId, ReferenceData};
use crate::source::Source;
use crate::step::dataset::{Data, Dataset, Id, Value};
use crate::step::forms::calls::{DraftCall, read_drafts};
use crate::template::definition::{Model, Type};
use crate::template::plan::Resolution;
use crate::template::recognize::MatchContext;

const MOST_MEMBERS: usize = 5;
const MOST_NESTED: usize = 12;

pub fn hover(view: &View<'_>, offset: usize) -> Option<Hover> {
    let (source, engine) = (&view.document.source, view.engine);
    let (span, lines) = if outline::is_calls(source) {
        in_calls(view, offset)?
    } else {
        let in_data = |analysis: Analysis<'_>| match analysis.context.and_then(|context| class_at(context, offset)) {
            Some((span, class)) => Some((span, Subject::Class(class))),
            None => instance_at(analysis.dataset, offset).map(|(id, span)| (span, Subject::Instance(id))),
        };
        match engine.analyse(source, Purpose::Check, in_data).ok()?? {
            (span, Subject::Class(class)) => (span, class_lines(class, &engine.rdl)),
            (span, Subject::Instance(id)) => (span, instance_lines(engine, source, id)?),
        }
    };
    let text = lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n");
    let contents = if view.client.shows_markdown {
        // In a fence, nothing from the file is markup.
        MarkupContent::new(MarkupKind::Markdown, format!("```text\n{}\n```", text.replace("```", "'''")))
    } else {
        MarkupContent::new(MarkupKind::PlainText, text)
    };
    Some(Hover { contents: Contents::MarkupContent(contents), range: Some(view.positions.range(span)) })
}

enum Subject {
    Class(ClassId),
    Instance(Id),
}

fn class_at(context: &MatchContext<'_>, offset: usize) -> Option<(Span, ClassId)> {
    let mut named = context
        .classes
        .named()
        .iter()
        .filter_map(|class_ref| Some((class_ref.value?.span(), class_ref.resolution.class()?)));
    named.find(|(span, _)| touches(*span, offset))
}

fn class_lines(class: ClassId, rdl: &ReferenceData) -> Vec<String> {
    let deprecated = if rdl.is_deprecated(class) { ", deprecated" } else { "" };
    let heading = format!("{}, a class of {}{deprecated}", rdl.name(class), rdl.urn(rdl.home(class)));
    let ancestors = rdl.ancestors(class).into_iter().map(|ancestor| format!("  a kind of {}", rdl.name(ancestor)));
    std::iter::once(heading).chain(ancestors).collect()
}

fn instance_lines(engine: &Engine, source: &Source, id: Id) -> Option<Vec<String>> {
    let describe = |Analysis { dataset, context, owners, .. }: Analysis<'_>| {
        let mut lines = vec![dataset.describe(id)];
        if let Some((context, layout)) = context.zip(dataset.kind(id).sound_layout()) {
            let names = layout.slots.iter().map(|slot| context.templates.schema.attribute_name(slot.attr));
            let attributes = names.zip(dataset.values(id)).filter(|(_, value)| {
                // PLCSlib objects have dozens of members, and a file names only those that are set.
                context.templates.model() == Model::Ap239 || value.members().any(|member| !member.is_unset())
            });
            lines.extend(attributes.map(|(name, value)| format!("  {name}: {}", shown(value, dataset, context))));
        }
        lines.extend(
            context
                .filter(|context| context.templates.model().is_nested())
                .map_or_else(Vec::new, |context| nested(context, id)),
        );
        if let Some(class) = context.and_then(|context| context.classes.of(id)?.resolution.class()) {
            lines.extend(std::iter::once(String::new()).chain(class_lines(class, &engine.rdl)));
        } else if let Some(owner) = owners.get(&id) {
            let relation = if owner.root == id { "This is" } else { "Part of" };
            lines.extend([String::new(), format!("{relation} {} ({})", owner.label, owner.template)]);
        }
        lines
    };
    engine.analyse(source, Purpose::Describe(id), describe).ok()
}

/// A PLCSlib object has most of its content in the objects inside it, each of which has it as its first value.
fn nested(context: &MatchContext<'_>, outer: Id) -> Vec<String> {
    let dataset = context.dataset;
    let is_inside = |id: &Id| dataset.values(*id).next().and_then(Value::reference) == Some(outer);
    let mut inside: Vec<Id> =
        context.referrers.all(outer).iter().map(|referrer| referrer.id()).filter(is_inside).collect();
    inside.sort_by_key(|id| dataset.start(*id));
    inside.dedup();
    let line = |id: &Id| {
        let texts: Vec<_> = dataset.values(*id).filter_map(Value::scalar_text).map(quoted).collect();
        format!("  holds {} {}", dataset.describe(*id), texts.join(", ")).trim_end().to_owned()
    };
    let more = (inside.len() > MOST_NESTED).then(|| format!("  and {} more", inside.len() - MOST_NESTED));
    inside.iter().take(MOST_NESTED).map(line).chain(more).collect()
}

fn shown(value: Value<'_>, dataset: &Dataset<'_>, context: &MatchContext<'_>) -> String {
    match value.data() {
        Data::Unset => "unset".to_owned(),
        Data::Derived => "derived".to_owned(),
        Data::Faulty | Data::Dangling => format!("faulty: {}", quoted(value.span().of(dataset.text))),
        Data::Reference(target) => match context.classes.of(target) {
            Some(class_ref) => format!("{} {}", dataset.describe(target), quoted(class_ref.name)),
            None => dataset.describe(target),
        },
        Data::String(text) => quoted(text),
        Data::Integer(text) | Data::Real(text) | Data::Enumeration(text) | Data::Binary(text) => text.to_owned(),
        Data::Typed(name, inner) => format!("{name}({})", shown(inner, dataset, context)),
        Data::List(members) => {
            let first: Vec<_> = members.take(MOST_MEMBERS).map(|member| shown(member, dataset, context)).collect();
            let more = members.count() - first.len();
            format!("({}{})", first.join(", "), if more > 0 { format!(" and {more} more") } else { String::new() })
        }
    }
}

fn in_calls(view: &View<'_>, offset: usize) -> Option<(Span, Vec<String>)> {
    let (text, engine) = (view.text(), view.engine);
    let calls = read_drafts(text);
    if let Some(span) = name_at(&calls, text, offset) {
        if let Some(call) = labelled(&calls, text, span.of(text)) {
            return Some((span, call_lines(call, text)));
        }
        let id = engine.analyse(engine.base()?, Purpose::Check, |analysis| named(analysis.dataset, span.of(text)));
        return Some((span, instance_lines(engine, engine.base()?, id.ok()??)?));
    }
    let (call, part) = outline::part_at(&calls, text, offset)?;
    let templates = engine.template_set(Model::Ap239).ok()?;
    let signature = Signature::of(call, text, &templates)?;
    let titled = |title: String, about: &Option<String>| std::iter::once(title).chain(about.clone()).collect();
    match part {
        Part::Template => {
            Some((call.template, titled(signature.definition.name.text.clone(), &signature.definition.about)))
        }
        Part::Parameter(name) => {
            let (parameter, info) = signature.parameter(name.of(text))?;
            Some((name, titled(format!("{}: {}", name.of(text), signature.terms(parameter, info)), &info.about)))
        }
        Part::Value(argument, value) => {
            let of_class =
                signature.parameter(argument.name.of(text)).filter(|(it, _)| matches!(it.kind, Type::Class(_)));
            let class = Resolution::of(value.of(text), signature.library_of(of_class?.1), &engine.rdl).class()?;
            Some((value, class_lines(class, &engine.rdl)))
        }
        Part::Label(_) => None,
    }
}

fn call_lines(call: &DraftCall, text: &str) -> Vec<String> {
    let given = call.arguments.iter().filter_map(|argument| Some((argument.name.of(text), argument.value?.of(text))));
    let arguments = given.map(|(name, value)| format!("  {name}: {}", quoted(value)));
    std::iter::once(call.template.of(text).to_owned()).chain(arguments).collect()
}
