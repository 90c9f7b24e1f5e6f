//! A text with names in braces, such as `{Tail}-{Date}-{n}`, that is filled in for each row.

/// `T` is what a name has been resolved to.
#[derive(Debug, Clone)]
pub struct Pattern<T>(pub Vec<Piece<T>>);

#[derive(Debug, Clone)]
pub enum Piece<T> {
    Text(String),
    Name(T),
}

impl Pattern<String> {
    /// A brace that is written twice stands for itself. Gives nothing where a brace has no partner.
    pub fn parse(mut text: &str) -> Option<Self> {
        let mut pieces = Vec::new();
        while let Some(at) = text.find(['{', '}']) {
            let (before, rest) = text.split_at(at);
            pieces.push(Piece::Text(before.to_owned()));
            if let Some(brace) = ["{{", "}}"].into_iter().find(|twice| rest.starts_with(twice)) {
                pieces.push(Piece::Text(brace[1..].to_owned()));
                text = &rest[2..];
            } else {
                let name;
                (name, text) = rest.strip_prefix('{')?.split_once('}').filter(|(name, _)| !name.contains('{'))?;
                pieces.push(Piece::Name(name.trim().to_owned()));
            }
        }
        pieces.push(Piece::Text(text.to_owned()));
        Some(Self(pieces))
    }
}

impl<T> Pattern<T> {
    pub fn names(&self) -> impl Iterator<Item = &T> {
        self.0.iter().filter_map(|piece| if let Piece::Name(name) = piece { Some(name) } else { None })
    }

    /// Gives nothing if a name cannot be resolved.
    pub fn resolve<U>(&self, mut resolve: impl FnMut(&T) -> Option<U>) -> Option<Pattern<U>> {
        let piece = |piece: &Piece<T>| match piece {
            Piece::Text(text) => Some(Piece::Text(text.clone())),
            Piece::Name(name) => resolve(name).map(Piece::Name),
        };
        self.0.iter().map(piece).collect::<Option<_>>().map(Pattern)
    }

    /// `push` adds the text that a name stands for. Space at the ends is dropped.
    pub fn fill(&self, mut push: impl FnMut(&T, &mut String)) -> String {
        let mut text = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(fixed) => text.push_str(fixed),
                Piece::Name(name) => push(name, &mut text),
            }
        }
        text.trim().to_owned()
    }
}
