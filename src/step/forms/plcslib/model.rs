//! The types of the PLCSlib XML schema, read from the compact form that `rules/plcslib/README.md` describes.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::simple::Simple;

const VERSION_LINE: &str = "version 1";
const LENGTHS: usize = 32;

pub static MODEL: LazyLock<Model> = LazyLock::new(|| {
    Model::parse(include_str!("../../../../rules/plcslib/model.txt")).expect("the built-in PLCSlib model is sound")
});

pub struct Model {
    /// The named types, supertypes before their subtypes, and then the wrappers.
    pub types: Vec<Type>,
    by_name: HashMap<&'static str, usize>,
}

#[derive(Default)]
pub struct Type {
    pub index: usize,
    pub name: &'static str,
    pub supertype: Option<usize>,
    pub role: Role,
    /// The inherited ones first.
    pub members: Vec<Member>,
    pub inherited: usize,
    /// Their positions, by the length of their names. A type may have sixty members, and each element is looked up.
    by_length: [Vec<u16>; LENGTHS],
    /// The positions of the members that must be there.
    pub required: Vec<usize>,
    /// For each value of an object's record, whether it is a list. The first is its parent.
    pub slots: Vec<bool>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    /// The envelope around the data: no instance, and no values are kept.
    #[default]
    Frame,
    /// An instance of the data set.
    Object,
    /// An element that only groups others. What it holds belongs to the object around it.
    Wrapper,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub name: &'static str,
    pub place: WrittenAs,
    pub content: Content,
    pub min: u32,
    pub max: u32,
    /// Which value of an object's record it fills. Nested objects fill none.
    pub slot: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WrittenAs {
    Element,
    Attribute,
    Text,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Simple(Simple),
    Reference,
    /// The index of a type.
    Nested(usize),
}

impl Type {
    #[inline]
    pub fn position(&self, place: WrittenAs, name: &str) -> Option<usize> {
        let is_it = |position: &usize| self.members[*position].name == name && self.members[*position].place == place;
        self.by_length[name.len() % LENGTHS].iter().map(|position| usize::from(*position)).find(is_it)
    }

    pub fn members_in(&self, place: WrittenAs) -> impl Iterator<Item = (usize, &Member)> {
        self.members.iter().enumerate().filter(move |(_, member)| member.place == place)
    }
}

type Words<'a> = dyn Iterator<Item = &'static str> + 'a;

impl Model {
    pub fn named(&self, name: &str) -> Option<&Type> {
        self.by_name.get(name).map(|index| &self.types[*index])
    }

    /// The type, and then its supertypes.
    pub fn lineage<'m>(&'m self, ty: &'m Type) -> impl Iterator<Item = &'m Type> {
        std::iter::successors(Some(ty), |ty| ty.supertype.map(|index| &self.types[index]))
    }

    pub fn is_a(&self, ty: &Type, ancestor: usize) -> bool {
        self.lineage(ty).any(|ty| ty.index == ancestor)
    }

    pub fn nested_type(&self, member: &Member) -> Option<&Type> {
        if let Content::Nested(index) = member.content { self.types.get(index) } else { None }
    }

    fn parse(text: &'static str) -> Option<Self> {
        let declarations: Vec<&str> = text.strip_prefix(VERSION_LINE)?.trim_end().split_terminator(';').collect();
        let names = declarations.iter().map(|declaration| declaration.split_ascii_whitespace().nth(1));
        let by_name = names.zip(0..).map(|(name, index)| Some((name?, index))).collect::<Option<_>>()?;
        let mut model = Self { types: declarations.iter().map(|_| Type::default()).collect(), by_name };
        for (index, declaration) in declarations.into_iter().enumerate() {
            model.types[index] = model.declaration(index, declaration)?;
        }
        Some(model)
    }

    fn declaration(&mut self, index: usize, text: &'static str) -> Option<Type> {
        let mut words = text.split_ascii_whitespace().peekable();
        let role = if words.next()? == "object" { Role::Object } else { Role::Frame };
        let mut ty = Type { index, name: words.next()?, role, slots: vec![false], ..Type::default() };
        if words.next_if_eq(&"<").is_some() {
            let supertype = self.named(words.next()?).filter(|supertype| supertype.index < index)?;
            (ty.supertype, ty.inherited) = (Some(supertype.index), supertype.members.len());
            (ty.members, ty.slots) = (supertype.members.clone(), supertype.slots.clone());
        }
        self.with_members(ty, &mut words)
    }

    fn with_members(&mut self, mut ty: Type, words: &mut Words<'_>) -> Option<Type> {
        while let Some(word) = words.next().filter(|word| *word != ")") {
            let mut member = self.member(word, words)?;
            let wrapper = self.nested_type(&member).filter(|nested| nested.role == Role::Wrapper);
            let innermost = wrapper.and_then(|wrapper| wrapper.members.first()).unwrap_or(&member);
            if ty.role == Role::Object && !matches!(innermost.content, Content::Nested(_)) && member.name != "uid" {
                member.slot = Some(ty.slots.len() as u32);
                ty.slots.push(wrapper.is_some() || member.max > 1);
            }
            ty.members.push(member);
        }
        ty.members
            .iter()
            .zip(0..)
            .for_each(|(member, position)| ty.by_length[member.name.len() % LENGTHS].push(position));
        ty.required = (0..ty.members.len()).filter(|position| ty.members[*position].min > 0).collect();
        Some(ty)
    }

    fn member(&mut self, word: &'static str, words: &mut Words<'_>) -> Option<Member> {
        let (place, word) = match word.split_at_checked(1)? {
            ("@", rest) => (WrittenAs::Attribute, rest),
            ("=", rest) => (WrittenAs::Text, rest),
            _ => (WrittenAs::Element, word),
        };
        let (head, content) = word.split_at(word.find([':', '(']).unwrap_or(word.len()));
        let (name, bounds) = head.split_at(head.find(['?', '*', '+', '{']).unwrap_or(head.len()));
        let (min, max) = match bounds {
            "" => (1, 1),
            "?" => (0, 1),
            "*" => (0, u32::MAX),
            "+" => (1, u32::MAX),
            range => {
                let (min, max) = range.trim_matches(['{', '}']).split_once(',')?;
                (min.parse().ok()?, max.parse().unwrap_or(u32::MAX))
            }
        };
        let content = match content.strip_prefix(':').unwrap_or(name) {
            _ if content == "(" => {
                let wrapper = self.with_members(Type { name, role: Role::Wrapper, ..Type::default() }, words)?;
                self.types.push(Type { index: self.types.len(), ..wrapper });
                Content::Nested(self.types.len() - 1)
            }
            "ref" => Content::Reference,
            other => Simple::named(other)
                .map(Content::Simple)
                .or_else(|| self.by_name.get(other).map(|index| Content::Nested(*index)))?,
        };
        Some(Member { name, place, content, min, max, slot: None })
    }
}
