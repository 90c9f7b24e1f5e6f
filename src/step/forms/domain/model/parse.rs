//! Reads a model from the compact form that `rules/plcslib/README.md` describes.

use percent_encoding::percent_decode_str;
use regex_lite::Regex;

use super::{Choice, Content, LENGTHS, Member, Model, Role, Root, Type, WrittenAs};
use crate::step::forms::domain::keys::{Constraint, Rule};
use crate::step::forms::domain::simple::{Restriction, Simple};

const VERSION_LINE: &str = "version 1";

type Words = std::iter::Peekable<std::str::SplitAsciiWhitespace<'static>>;

/// What the last `in` has said.
#[derive(Clone, Copy, Default)]
struct Home {
    of_types: &'static str,
    of_elements: &'static str,
}

fn decoded(word: &str) -> Option<String> {
    Some(percent_decode_str(word.strip_prefix('\'')?).decode_utf8().ok()?.into_owned())
}

fn bounds(written: &str) -> Option<(u32, u32)> {
    Some(match written {
        "" => (1, 1),
        "?" => (0, 1),
        "*" => (0, u32::MAX),
        "+" => (1, u32::MAX),
        range => {
            let (min, max) = range.trim_matches(['{', '}']).split_once(',')?;
            (min.parse().ok()?, max.parse().unwrap_or(u32::MAX))
        }
    })
}

impl Model {
    pub fn parse(text: &'static str) -> Option<Self> {
        let declarations = || Some(text.strip_prefix(VERSION_LINE)?.trim_end().split_terminator(';'));
        let mut model = Self::default();
        for declaration in declarations()? {
            let mut words = declaration.split_ascii_whitespace();
            if let "object" | "frame" = words.next()? {
                model.by_name.insert(words.next()?, model.types.len());
                model.types.push(Type::default());
            }
        }
        let mut home = Home::default();
        for declaration in declarations()? {
            let mut words = declaration.split_ascii_whitespace().peekable();
            match words.next()? {
                "title" => model.title = declaration.trim().strip_prefix("title ")?,
                "prefix" => model.prefix = words.next()?,
                "loose" => model.is_loose = true,
                "container" => model.container = Some(*model.by_name.get(words.next()?)?),
                "in" => {
                    let of_types = words.next().unwrap_or_default();
                    home = Home { of_types, of_elements: words.next().map_or("", |_| of_types) };
                    model.namespaces.push(of_types);
                }
                "root" => {
                    let (name, ty) = (words.next()?, *model.by_name.get(words.next()?)?);
                    model.roots.push(Root { name, namespace: home.of_types, ty });
                }
                word @ ("key" | "unique" | "keyref") => {
                    let rule = match word {
                        "key" => Rule::Key,
                        "unique" => Rule::Unique,
                        _ => Rule::RefersTo(words.next()?),
                    };
                    let (root, name, attribute) = (model.roots.len().checked_sub(1)?, words.next()?, words.next()?);
                    model.constraints.push(Constraint { name, root, rule, attribute, paths: words.collect() });
                }
                "simple" => model.restrictions.push(model.restriction(&mut words)?),
                "targets" => {
                    let (owner, member) = (*model.by_name.get(words.next()?)?, words.next()?);
                    let targets = words.map(|name| model.by_name.get(name).copied()).collect::<Option<_>>()?;
                    model.targets.insert((owner, member), targets);
                }
                "object" => model.declare(Role::Object, home, &mut words)?,
                "frame" => model.declare(Role::Frame, home, &mut words)?,
                _ => return None,
            }
        }
        Some(model)
    }

    fn restriction(&self, words: &mut Words) -> Option<Restriction> {
        let (name, base) = (words.next()?, Simple::named(words.next()?)?);
        let mut restriction = Restriction { name, base, values: Vec::new(), patterns: Vec::new() };
        while let Some(facet) = words.next() {
            let value = decoded(words.next()?)?;
            match facet {
                "value" => restriction.values.push(value),
                _ => restriction.patterns.push(Regex::new(&format!("^(?:{value})$")).ok()?),
            }
        }
        Some(restriction)
    }

    fn declare(&mut self, role: Role, home: Home, words: &mut Words) -> Option<()> {
        let name = words.next()?;
        let index = *self.by_name.get(name)?;
        let mut ty = Type { index, name, namespace: home.of_types, role, slots: vec![false], ..Type::default() };
        ty.is_abstract = words.next_if_eq(&"!abstract").is_some();
        if words.next_if_eq(&"<").is_some() {
            let supertype = self.named(words.next()?).filter(|supertype| supertype.index < index)?;
            (ty.supertype, ty.inherited) = (Some(supertype.index), supertype.members.len());
            (ty.members, ty.slots) = (supertype.members.clone(), supertype.slots.clone());
            ty.choices = supertype.choices.clone();
        }
        self.types[index] = self.with_members(ty, home, words)?;
        Some(())
    }

    fn with_members(&mut self, mut ty: Type, home: Home, words: &mut Words) -> Option<Type> {
        ty.is_mixed = words.next_if_eq(&"!mixed").is_some();
        let mut choice = None;
        while let Some(word) = words.next().filter(|word| *word != ")") {
            let position = u16::try_from(ty.members.len()).ok()?;
            if let Some(written) = word.strip_prefix('[') {
                let (min, max) = bounds(written)?;
                choice = Some(ty.choices.len() as u16);
                ty.choices.push(Choice { min, max, first: position });
            } else if word == "]" {
                choice = None;
            } else {
                let within = choice.map(|choice| ty.choices[usize::from(choice)]);
                let rank = within.map_or(position, |choice| choice.first);
                let mut member = Member { choice, rank, ..self.member(word, home, words)? };
                if ty.role == Role::Object
                    && let Some(is_list) = self.value_of(&member)
                {
                    member.slot = Some(ty.slots.len() as u32);
                    ty.slots.push(is_list || member.max > 1 || within.is_some_and(|choice| choice.max > 1));
                }
                ty.members.push(member);
            }
        }
        for (position, member) in ty.members.iter().enumerate() {
            ty.by_length[member.name.len() % LENGTHS].push(position as u16);
        }
        let is_required = |position: &usize| ty.members[*position].min > 0 && ty.members[*position].choice.is_none();
        ty.required = (0..ty.members.len()).filter(is_required).collect();
        ty.holds_elements = ty.members.iter().any(|member| member.place == WrittenAs::Element);
        Some(ty)
    }

    /// Whether one occurrence of an object's member gives a list. Nothing if it gives no value.
    fn value_of(&self, member: &Member) -> Option<bool> {
        let is_nested = |member: &Member| matches!(member.content, Content::Nested(_));
        match self.wrapper(member) {
            Some(select) if select.is_select() => {
                let is_many = |member: &Member| member.max > 1 || self.wrapper(member).is_some();
                Some(select.choices[0].max > 1 || select.members.iter().any(is_many))
            }
            Some(wrapper) => wrapper.members.first().filter(|first| !is_nested(first)).map(|_| true),
            None => (!is_nested(member) && member.name != "uid").then_some(false),
        }
    }

    fn member(&mut self, word: &'static str, home: Home, words: &mut Words) -> Option<Member> {
        let (is_tolerated, word) = word.strip_prefix('~').map_or((false, word), |rest| (true, rest));
        let (place, word) = match word.split_at_checked(1) {
            Some(("@", rest)) => (WrittenAs::Attribute, rest),
            Some(("=", rest)) => (WrittenAs::Text, rest),
            _ => (WrittenAs::Element, word),
        };
        let (head, content) = word.split_at(word.find([':', '(']).unwrap_or(word.len()));
        let (name, written) = head.split_at(head.find(['?', '*', '+', '{']).unwrap_or(head.len()));
        let (min, max) = bounds(written)?;
        let mut restriction = None;
        let content = match content.strip_prefix(':').unwrap_or(name) {
            _ if content == "(" => {
                let wrapper = self.with_members(Type { name, role: Role::Wrapper, ..Type::default() }, home, words)?;
                self.types.push(Type { index: self.types.len(), ..wrapper });
                Content::Nested(self.types.len() - 1)
            }
            "ref" => Content::Reference,
            other => match (Simple::named(other), self.by_name.get(other)) {
                (Some(simple), _) => Content::Simple(simple),
                (None, Some(index)) => Content::Nested(*index),
                (None, None) => {
                    restriction = self.restrictions.iter().position(|it| it.name == other);
                    Content::Simple(self.restrictions[restriction?].base)
                }
            },
        };
        let namespace = if place == WrittenAs::Element { home.of_elements } else { "" };
        let (slot, choice, rank) = (None, None, 0);
        Some(Member { name, namespace, place, content, restriction, min, max, slot, choice, rank, is_tolerated })
    }
}
