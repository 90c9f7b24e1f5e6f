//! Says in words what a type asks for and what a value is, whatever the notation.

use crate::finding::{one_of, quoted, with_article};
use crate::step::dataset::{Data, Dataset, Id, Value};
use crate::step::schema::model::{Domain, Named, Select, Type};
use crate::step::schema::{EntityId, Schema};

/// More choices than this drown a message.
const LONGEST_LIST: usize = 12;

/// `1 member`, `2 members`.
pub fn count_of(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// `at least 1 member`, `2 to 3 members`.
pub fn range(bounds: (Option<i64>, Option<i64>), noun: &str) -> String {
    match (bounds.0.filter(|least| *least > 0), bounds.1) {
        (Some(least), Some(most)) if least == most => format!("exactly {}", count_of(most, noun)),
        (Some(least), Some(most)) => format!("{least} to {}", count_of(most, noun)),
        (None, Some(most)) => format!("at most {}", count_of(most, noun)),
        (least, None) => format!("at least {}", count_of(least.unwrap_or(0), noun)),
    }
}

/// `a, b or c`, or the first few and a count.
pub fn few_of<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    let names: Vec<&str> = names.into_iter().collect();
    match names.split_at_checked(LONGEST_LIST) {
        Some((first, rest)) if rest.len() > 1 => format!("{} or one of {} more", first.join(", "), rest.len()),
        _ => one_of(names),
    }
}

/// The entities of a select, without those that are subtypes of others in it.
pub fn entities_of<'s>(schema: &'s Schema, select: &Select) -> impl Iterator<Item = &'s str> {
    let is_in = |entity: &EntityId| select.entities.contains(entity.0 as usize);
    let is_widest = move |entity: &EntityId| schema[*entity].lineage.iter().filter(|it| is_in(it)).count() == 1;
    select.entities.iter().map(|index| EntityId(index as u32)).filter(is_widest).map(|id| schema.entity_name(id))
}

/// The attribute, or the member of it, that a message is about.
pub fn subject(dataset: &Dataset<'_>, id: Id, attribute: &str, is_member: bool) -> String {
    format!("{}`{attribute}` of {}", if is_member { "a member of " } else { "" }, dataset.describe(id))
}

/// `an Activity_method`, `a set`.
pub fn expected(schema: &Schema, ty: &Type) -> String {
    let name_of = |member: &Named| match member {
        Named::Entity(entity) => schema.entity_name(*entity),
        Named::Type(ty) => &schema[*ty].name,
    };
    match (schema.domain(ty), ty) {
        (Domain::Select(select), _) if (1..=4).contains(&select.members.len()) => {
            with_article(&one_of(select.members.iter().map(name_of)))
        }
        (Domain::Select(_) | Domain::Enumeration(_), Type::Defined(ty)) => format!("of the type {}", schema[*ty].name),
        (Domain::Plain(Type::Entity(entity)), _) => with_article(schema.entity_name(*entity)),
        (Domain::Plain(Type::Aggregate(aggregate)), _) => with_article(aggregate.kind.keyword()),
        (Domain::Plain(Type::Integer), _) => "a whole number".to_owned(),
        (Domain::Plain(Type::Real | Type::Number), _) => "a number".to_owned(),
        (Domain::Plain(Type::String(_)), _) => "a text".to_owned(),
        (Domain::Plain(Type::Binary(_)), _) => "a binary value".to_owned(),
        (Domain::Plain(Type::Boolean), _) => "true or false".to_owned(),
        (Domain::Plain(Type::Logical), _) => "true, false or unknown".to_owned(),
        _ => "a value".to_owned(),
    }
}

/// `Person #7`, `the text 'A'`.
pub fn found(dataset: &Dataset<'_>, value: Value<'_>) -> String {
    let bare = |text: &str| quoted(text).trim_matches('\'').to_owned();
    match value.data() {
        Data::Reference(id) => dataset.describe(id),
        Data::Integer(digits) | Data::Real(digits) => format!("the number {}", bare(digits)),
        Data::String(text) => format!("the text {}", quoted(text)),
        Data::Enumeration(word) => format!("the value {}", bare(word)),
        Data::Binary(_) => "a binary value".to_owned(),
        Data::List(_) => "a list".to_owned(),
        Data::Typed(name, _) => format!("a value marked as {}", bare(name)),
        Data::Unset | Data::Derived | Data::Faulty | Data::Dangling => bare(value.span().of(dataset.text)),
    }
}
