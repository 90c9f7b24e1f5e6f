//! Parses a `rule` clause.
//!
//! From the loosest binding to the tightest: `or`, `and`, `not`, a test such as `<` or `matches`, `+` and `-`, `*` and
//! `/`. Values and conditions share one grammar, and are told apart when the rule is compiled.

use super::lexer::Tokens;
use super::rule::{Aggregate, Arithmetic, Comparison, Demand, Expr, ExprKind, Message, MessagePiece, Path, Rule, Step};
use super::word::Word;
use crate::base::suggest;
use crate::base::text::TextError;
use crate::finding::{Severity, one_of};

/// Bounds the depth of every recursion over a rule.
const MOST_TERMS: usize = 200;

const OPTIONS: [&str; 5] = ["warning", "error", "message", "help", "about"];
const KEYWORDS: [&str; 12] =
    ["and", "or", "not", "if", "then", "unless", "has", "matches", "between", "within", "in", "is"];
const FUNCTIONS: [(&str, Aggregate); 3] =
    [("count", Aggregate::Count), ("min", Aggregate::Min), ("max", Aggregate::Max)];
const COMPARISONS: [(&str, Comparison); 8] = [
    ("=", Comparison::Equal),
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<>", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
];
/// Each with its milliseconds. The singular will do too.
pub const UNITS: [(&str, i64); 4] =
    [("days", 86_400_000), ("hours", 3_600_000), ("minutes", 60_000), ("seconds", 1000)];

/// Reads what follows the word `rule`. One of `clauses` must come after it.
pub fn rule(tokens: &mut Tokens<'_>, clauses: &[&str]) -> Result<Rule, TextError> {
    let name = tokens.joined("a name for the rule", &["-"])?;
    tokens.expect(":").map_err(|error| error.help("a rule has a name first, as in `rule no-negative: amount >= 0`"))?;
    let start = tokens.position();
    let mut parser = Parser { tokens, terms: 0, is_in_message: false };
    let premise = parser.tokens.take("if").then(|| parser.premise()).transpose()?;
    let demand = parser.demand()?;
    let exception = parser.tokens.take("unless").then(|| parser.disjunction()).transpose()?;
    let text = tokens.since(start).text;
    let severity = Severity::Error;
    let (message, help, about, kind) = (None, None, None, None);
    let mut rule = Rule { name, text, premise, demand, exception, severity, message, help, about, kind };
    while tokens.take(",") {
        let option = tokens.name("an option")?;
        match option.text.as_str() {
            "warning" => rule.severity = Severity::Warning,
            "error" => rule.severity = Severity::Error,
            "message" => {
                let start = tokens.position();
                rule.message = Some(self::message(Word { text: tokens.prose()?, ..tokens.since(start) })?);
            }
            "help" => rule.help = Some(tokens.prose()?),
            "about" => rule.about = Some(tokens.prose()?),
            _ => return Err(option.unknown_among("option of a rule named", &OPTIONS)),
        }
    }
    if tokens.is_at_end() || clauses.iter().any(|clause| tokens.is_at(clause)) && !tokens.is_at("about") {
        return Ok(rule);
    }
    let help = continuation_help(tokens.next_text(), &rule, clauses);
    Err(TextError { help, ..tokens.expected("the rule to go on, or the next clause") })
}

/// Reads the places of a `field` clause: `PATH`, or `PATH in PATH` for an amount and its unit, parted by `or`.
pub fn places(tokens: &mut Tokens<'_>) -> Result<Vec<(Path, Option<Path>)>, TextError> {
    tokens.list("or", |tokens| {
        let mut parser = Parser { tokens, terms: 0, is_in_message: false };
        Ok((parser.path()?, parser.tokens.take("in").then(|| parser.path()).transpose()?))
    })
}

/// For a word that follows a whole rule, and begins no clause.
fn continuation_help(found: &str, rule: &Rule, clauses: &[&str]) -> Option<String> {
    let units = UNITS.map(|(unit, _)| unit);
    match suggest::nearest(found, KEYWORDS.iter().chain(&OPTIONS).chain(&units).chain(clauses).copied()) {
        Some(option) if OPTIONS.contains(&option) => Some(format!("an option follows a comma: `, {option}`")),
        Some("not") => Some("`not` comes before the whole test, as in `not id matches 'X.*'`".to_owned()),
        Some("if") => Some("a rule begins with its condition: `if … then …`".to_owned()),
        Some("has") if found != "has" => Some(format!("a duration is in {}", one_of(units))),
        Some(meant) if meant != found => Some(format!("did you mean `{meant}`?")),
        _ if found == "|" => Some("a choice of values is written `value in 'a' | 'b'`".to_owned()),
        _ if COMPARISONS.iter().any(|(sign, _)| *sign == found) => {
            Some("a range is written `value between 0 and 10`".to_owned())
        }
        _ if rule.text.ends_with(|last: char| last.is_ascii_digit()) => {
            Some(format!("a number has no unit, and a duration is in {}", one_of(units)))
        }
        _ => None,
    }
}

/// Braces hold a value only if it begins with a letter, so that a message can quote `[0-9]{3}`.
fn message(word: Word) -> Result<Message, TextError> {
    let mut message = Message { word, pieces: Vec::new() };
    let mut rest = message.word.text.as_str();
    while let Some((open, _)) = rest.match_indices('{').find(|(at, _)| rest[at + 1..].starts_with(char::is_alphabetic))
    {
        let unclosed = || message.word.error("in the message, a `{` is not closed");
        let (inside, after) = rest[open + 1..].split_once('}').ok_or_else(unclosed)?;
        let value = || {
            let tokens = &mut Tokens::new(inside, message.word.file)?;
            let value = Parser { tokens, terms: 0, is_in_message: true }.sum()?;
            if tokens.is_at_end() { Ok(MessagePiece::Value(value)) } else { Err(tokens.expected("`}`")) }
        };
        let piece = if inside == "record" { MessagePiece::Record } else { value().map_err(|it| message.place(it))? };
        message.pieces.extend([MessagePiece::Text(rest[..open].to_owned()), piece]);
        rest = after;
    }
    message.pieces.push(MessagePiece::Text(rest.to_owned()));
    Ok(message)
}

struct Parser<'a, 't> {
    tokens: &'a mut Tokens<'t>,
    terms: usize,
    /// The text is a value in the braces of a message, where no block can end.
    is_in_message: bool,
}

type Parsed = Result<Expr, TextError>;

impl Parser<'_, '_> {
    fn premise(&mut self) -> Parsed {
        let premise = self.disjunction()?;
        self.expect_keyword("then")?;
        Ok(premise)
    }

    fn expect_keyword(&mut self, keyword: &str) -> Result<(), TextError> {
        let meant = suggest::nearest(self.tokens.next_text(), [keyword].into_iter().chain(KEYWORDS));
        let help = meant.filter(|meant| *meant != self.tokens.next_text()).map(|it| format!("did you mean `{it}`?"));
        self.tokens.expect(keyword).map_err(|error| TextError { help, ..error })
    }

    fn demand(&mut self) -> Result<Demand, TextError> {
        let start = self.tokens.position();
        if !self.tokens.take("no") {
            return self.disjunction().map(Demand::Condition);
        }
        if self.tokens.take("near") {
            self.expect_keyword("duplicates")?;
            return Ok(Demand::NoNearDuplicates(self.tokens.since(start)));
        }
        if !self.tokens.take("overlap") {
            let error = self.tokens.expected("`overlap` or `near duplicates`");
            let is_overlap = suggest::nearest(self.tokens.next_text(), ["overlap"]).is_some();
            return Err(error.help(if is_overlap {
                "did you mean `overlap`?"
            } else {
                "to forbid a part, write `not has`"
            }));
        }
        let implied = |name: &str| {
            let word = Word { text: name.to_owned(), ..self.tokens.since(start) };
            Path { word: word.clone(), steps: vec![Step { name: word, classes: None }] }
        };
        let (mut start, mut end) = (implied("start_date"), implied("end_date"));
        if self.tokens.take("from") {
            start = self.path()?;
            self.expect_keyword("to")?;
            end = self.path()?;
        }
        self.tokens.expect("per").map_err(|error| error.help("say whose periods, as in `no overlap per items`"))?;
        let mut per = vec![self.path()?];
        while self.tokens.take("and") {
            per.push(self.path()?);
        }
        Ok(Demand::NoOverlap { start, end, per })
    }

    fn count_term(&mut self) -> Result<(), TextError> {
        self.terms += 1;
        if self.terms <= MOST_TERMS {
            return Ok(());
        }
        let error = TextError {
            message: format!("the rule is past the limit of {MOST_TERMS} terms"),
            ..self.tokens.expected("")
        };
        Err(error.help("split it into several rules"))
    }

    fn finish(&self, start: u32, kind: ExprKind) -> Expr {
        Expr { word: self.tokens.since(start), kind }
    }

    fn disjunction(&mut self) -> Parsed {
        self.logical("or", ExprKind::Or, Self::conjunction)
    }

    fn conjunction(&mut self) -> Parsed {
        self.logical("and", ExprKind::And, Self::negation)
    }

    fn logical(
        &mut self,
        keyword: &str,
        join: fn(Box<Expr>, Box<Expr>) -> ExprKind,
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let start = self.tokens.position();
        let mut left = operand(self)?;
        while self.tokens.take(keyword) {
            let kind = join(Box::new(left), Box::new(operand(self)?));
            left = self.finish(start, kind);
        }
        Ok(left)
    }

    fn negation(&mut self) -> Parsed {
        let start = self.tokens.position();
        let kind = if self.tokens.take("not") {
            self.count_term()?;
            ExprKind::Not(Box::new(self.negation()?))
        } else if self.tokens.take("has") {
            ExprKind::Aggregate(Aggregate::Has, self.path()?)
        } else {
            return self.test();
        };
        Ok(self.finish(start, kind))
    }

    fn test(&mut self) -> Parsed {
        let start = self.tokens.position();
        let left = self.sum()?;
        let kind = if let Some((_, comparison)) = COMPARISONS.iter().find(|(sign, _)| self.tokens.take(sign)) {
            ExprKind::Compare(*comparison, Box::new(left), Box::new(self.sum()?))
        } else if self.tokens.take("between") {
            let low = self.sum()?;
            self.expect_keyword("and")?;
            ExprKind::Between(Box::new([left, low, self.sum()?]))
        } else if self.tokens.take("in") {
            let mut choices = vec![self.sum()?];
            while self.tokens.take("|") {
                choices.push(self.sum()?);
            }
            ExprKind::In(Box::new(left), choices)
        } else if self.tokens.take("matches") {
            ExprKind::Matches(Box::new(left), self.tokens.text()?)
        } else if self.tokens.take("within") {
            ExprKind::Within(Box::new(left), self.classes()?)
        } else if self.tokens.take("is") {
            ExprKind::Is(Box::new(left), self.tokens.list("|", |tokens| tokens.name("an entity"))?)
        } else {
            return Ok(left);
        };
        Ok(self.finish(start, kind))
    }

    fn sum(&mut self) -> Parsed {
        self.arithmetic([("+", Arithmetic::Add), ("-", Arithmetic::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.arithmetic([("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)], Self::term)
    }

    fn arithmetic(&mut self, signs: [(&str, Arithmetic); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.tokens.position();
        let mut left = operand(self)?;
        while let Some((_, operation)) = signs.iter().find(|(sign, _)| self.tokens.take(sign)) {
            let kind = ExprKind::Arithmetic(*operation, Box::new(left), Box::new(operand(self)?));
            left = self.finish(start, kind);
        }
        Ok(left)
    }

    fn term(&mut self) -> Parsed {
        let start = self.tokens.position();
        let is_number = self.tokens.next_text().starts_with(|first: char| first.is_ascii_digit() || first == '-');
        let kind = if self.tokens.take("(") {
            self.count_term()?;
            let inner = self.disjunction()?;
            self.tokens.expect(")")?;
            return Ok(inner);
        } else if self.tokens.is_at_text() {
            self.count_term()?;
            ExprKind::Text(self.tokens.text()?)
        } else if is_number {
            self.number()?
        } else if let Some((_, function)) = FUNCTIONS.iter().find(|(name, _)| self.tokens.take_both(name, "(")) {
            let path = self.path()?;
            self.tokens.expect(")")?;
            ExprKind::Aggregate(*function, path)
        } else {
            ExprKind::Path(self.path()?)
        };
        Ok(self.finish(start, kind))
    }

    /// With its unit, if it is a duration.
    fn number(&mut self) -> Result<ExprKind, TextError> {
        self.count_term()?;
        let sign = if self.tokens.take("-") { -1.0 } else { 1.0 };
        let word = self.tokens.joined("a number", &[".", "-"])?;
        let Some(number) = word.text.parse::<f64>().ok().filter(|number| number.is_finite()) else {
            let help = "a number is written 7.5, a duration 12 hours, and a date '2024-03-01', in apostrophes";
            return Err(word.error(format!("`{}` is not a number", word.text)).help(help));
        };
        let unit =
            UNITS.iter().find(|(unit, _)| self.tokens.take(unit) || self.tokens.take(unit.trim_end_matches('s')));
        Ok(match unit {
            Some((_, milliseconds)) => ExprKind::Duration((sign * number * *milliseconds as f64).round() as i64),
            None => ExprKind::Number(sign * number),
        })
    }

    fn classes(&mut self) -> Result<Vec<Word>, TextError> {
        self.tokens.list("|", |tokens| tokens.name_or_text("a class"))
    }

    /// A parameter may be written with `@`, as in a path. That is how to name one that is also a keyword.
    fn path(&mut self) -> Result<Path, TextError> {
        let start = self.tokens.position();
        // `end` is also the name of a field. It is that only where the block goes on after it.
        if self.tokens.is_at("end")
            && !self.is_in_message
            && ["", "tighten", "template"].iter().any(|next| self.tokens.is_before(next))
        {
            return Err(self.tokens.expected("a value").help("this `end` closes the block"));
        }
        if KEYWORDS.iter().any(|keyword| self.tokens.is_at(keyword)) {
            return Err(self.tokens.expected("a value"));
        }
        self.tokens.take("@");
        let mut steps = Vec::new();
        while steps.is_empty() || self.tokens.take(".") {
            self.count_term()?;
            let name = self.tokens.name("a value")?;
            let mut classes = None;
            if self.tokens.take("(") {
                classes = Some(if self.tokens.is_at(")") { Vec::new() } else { self.classes()? });
                let help = "a part takes only its class, as in assigning_time(Date_actual_end)";
                self.tokens.expect(")").map_err(|error| error.help(help))?;
            }
            steps.push(Step { name, classes });
        }
        Ok(Path { word: self.tokens.since(start), steps })
    }
}
