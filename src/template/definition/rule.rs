//! A `rule` clause, as it is written.

use super::kinds::RecordKind;
use super::word::Word;
use crate::base::text::TextError;
use crate::finding::Severity;

#[derive(Debug, Clone)]
pub struct Rule {
    pub name: Word,
    /// All between the colon and the options, on one line.
    pub text: String,
    /// After `if`: the rule applies only where this is true.
    pub premise: Option<Expr>,
    pub demand: Demand,
    /// After `unless`: the rule does not apply where this is true.
    pub exception: Option<Expr>,
    pub severity: Severity,
    pub message: Option<Message>,
    pub help: Option<String>,
    pub about: Option<String>,
    /// The kind that it is written on. Its values are then that kind's fields, and not a template's parameters.
    pub kind: Option<&'static RecordKind>,
}

#[derive(Debug, Clone)]
pub enum Demand {
    Condition(Expr),
    /// Among the records that agree in each of `per`.
    NoOverlap {
        start: Path,
        end: Path,
        per: Vec<Path>,
    },
    /// With the words that ask for it.
    NoNearDuplicates(Word),
}

/// A text with values in braces: `'{record} has {usage_value}'`.
#[derive(Debug, Clone)]
pub struct Message {
    pub word: Word,
    pub pieces: Vec<MessagePiece>,
}

#[derive(Debug, Clone)]
pub enum MessagePiece {
    Text(String),
    Record,
    /// Its words are placed within the braces, and not in the file.
    Value(Expr),
}

impl Message {
    /// Moves an error in one of its values onto the message.
    pub fn place(&self, error: TextError) -> TextError {
        TextError { help: error.help, ..self.word.error(format!("in the message, {}", error.message)) }
    }
}

/// A value or a condition. The word is the whole of it, as written.
#[derive(Debug, Clone)]
pub struct Expr {
    pub word: Word,
    pub kind: ExprKind,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Number(f64),
    /// In milliseconds.
    Duration(i64),
    Text(Word),
    Path(Path),
    /// Of all that the path's last step leads to.
    Aggregate(Aggregate, Path),
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    Between(Box<[Expr; 3]>),
    In(Box<Expr>, Vec<Expr>),
    Matches(Box<Expr>, Word),
    Within(Box<Expr>, Vec<Word>),
    Is(Box<Expr>, Vec<Word>),
    Not(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
}

/// The way from a record to some values: `items.id(Serial_identification_code)`.
#[derive(Debug, Clone)]
pub struct Path {
    pub word: Word,
    pub steps: Vec<Step>,
}

#[derive(Debug, Clone)]
pub struct Step {
    pub name: Word,
    /// What stands in parentheses, if there are any. Only a part has them.
    pub classes: Option<Vec<Word>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    Has,
    Count,
    Min,
    Max,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    /// The same comparison, with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            Self::Equal | Self::NotEqual => self,
        }
    }
}

impl Rule {
    /// Every path that it reads.
    pub fn paths(&self) -> Vec<&Path> {
        let mut paths = Vec::new();
        let mut waiting: Vec<&Expr> = self.premise.iter().chain(&self.exception).collect();
        for piece in self.message.iter().flat_map(|message| &message.pieces) {
            if let MessagePiece::Value(value) = piece {
                waiting.push(value);
            }
        }
        match &self.demand {
            Demand::Condition(condition) => waiting.push(condition),
            Demand::NoOverlap { start, end, per } => paths.extend([start, end].into_iter().chain(per)),
            Demand::NoNearDuplicates(_) => {}
        }
        while let Some(expr) = waiting.pop() {
            match &expr.kind {
                ExprKind::Number(_) | ExprKind::Duration(_) | ExprKind::Text(_) => {}
                ExprKind::Path(path) | ExprKind::Aggregate(_, path) => paths.push(path),
                ExprKind::Arithmetic(_, left, right)
                | ExprKind::Compare(_, left, right)
                | ExprKind::And(left, right)
                | ExprKind::Or(left, right) => waiting.extend([&**left, &**right]),
                ExprKind::Between(all) => waiting.extend(all.iter()),
                ExprKind::In(value, choices) => waiting.extend(choices.iter().chain([&**value])),
                ExprKind::Matches(inner, _)
                | ExprKind::Within(inner, _)
                | ExprKind::Is(inner, _)
                | ExprKind::Not(inner) => waiting.push(inner),
            }
        }
        paths
    }
}
