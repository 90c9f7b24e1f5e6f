//! Parses expressions.

use super::lexer::Class;
use super::{Parsed, Parser};
use crate::base::limits;
use crate::base::text::TextError;
use crate::step::schema::syntax::{Arithmetic, Comparison, Expr, Form, Operator};

/// The operators, from those that bind least (ISO 10303-11, 12.1).
const LEVELS: [&[(&str, Operator)]; 4] = [
    &[
        ("=", Operator::Compare(Comparison::Equal)),
        ("<>", Operator::Compare(Comparison::NotEqual)),
        ("<", Operator::Compare(Comparison::Less)),
        ("<=", Operator::Compare(Comparison::LessOrEqual)),
        (">", Operator::Compare(Comparison::Greater)),
        (">=", Operator::Compare(Comparison::GreaterOrEqual)),
        (":=:", Operator::Same),
        (":<>:", Operator::NotSame),
        ("IN", Operator::In),
        ("LIKE", Operator::Like),
    ],
    &[
        ("+", Operator::Arithmetic(Arithmetic::Add)),
        ("-", Operator::Arithmetic(Arithmetic::Subtract)),
        ("OR", Operator::Or),
        ("XOR", Operator::Xor),
    ],
    &[
        ("*", Operator::Arithmetic(Arithmetic::Multiply)),
        ("/", Operator::Arithmetic(Arithmetic::Divide)),
        ("DIV", Operator::Arithmetic(Arithmetic::Quotient)),
        ("MOD", Operator::Arithmetic(Arithmetic::Modulo)),
        ("AND", Operator::And),
        ("||", Operator::Combine),
    ],
    &[("**", Operator::Arithmetic(Arithmetic::Power))],
];
/// The level of an operand of a comparison.
const SUM: usize = 1;

fn height_of(form: &Form<'_>) -> usize {
    let highest = |parts: &[Expr<'_>]| parts.iter().map(|part| part.height).max().unwrap_or(0);
    1 + match form {
        Form::Indeterminate | Form::Integer(_) | Form::Real(_) | Form::String(_) | Form::Binary(_) | Form::Name(_) => 0,
        Form::Call(_, arguments) => highest(arguments),
        Form::Not(inner) | Form::Negate(inner) | Form::Attribute(inner, _) | Form::Group(inner, _) => inner.height,
        Form::Operation(_, parts) | Form::Query(_, parts) | Form::Index(parts) => highest(&**parts),
        Form::Interval(_, parts) | Form::Slice(parts) => highest(&**parts),
        Form::Aggregate(members) => {
            let parts = members.iter().flat_map(|(member, count)| count.iter().chain([member]));
            parts.map(|part| part.height).max().unwrap_or(0)
        }
    }
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Parsed<Expr<'a>> {
        self.operations(0)
    }

    fn node(&self, start: u32, form: Form<'a>) -> Parsed<Expr<'a>> {
        let (span, height) = (self.span_from(start), height_of(&form));
        if height > limits::EXPRESSION_HEIGHT {
            let limit = limits::EXPRESSION_HEIGHT;
            return Err(TextError::at(
                span,
                format!("this expression is past the limit of {limit} operators in a chain"),
            ));
        }
        Ok(Expr { form, text: span.of(self.text), span, height })
    }

    fn operations(&mut self, level: usize) -> Parsed<Expr<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.nested(Self::factor) };
        let start = self.token().span.start;
        let mut left = self.operations(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(word, _)| self.is_at(word)) {
            self.advance();
            let right = self.operations(level + 1)?;
            left = self.node(start, Form::Operation(*operator, Box::new([left, right])))?;
        }
        Ok(left)
    }

    fn factor(&mut self) -> Parsed<Expr<'a>> {
        let start = self.token().span.start;
        let form = match () {
            () if self.eat("NOT") => Form::Not(Box::new(self.nested(Self::factor)?)),
            () if self.eat("-") => Form::Negate(Box::new(self.nested(Self::factor)?)),
            () if self.eat("+") => return self.nested(Self::factor),
            () => return self.qualified(),
        };
        self.node(start, form)
    }

    /// A primary, with its attributes, groups and indices.
    pub(super) fn qualified(&mut self) -> Parsed<Expr<'a>> {
        let start = self.token().span.start;
        let form = self.primary()?;
        let mut base = self.node(start, form)?;
        loop {
            let form = if self.eat(".") {
                Form::Attribute(Box::new(base), self.name()?)
            } else if self.eat("\\") {
                Form::Group(Box::new(base), self.name()?)
            } else if self.eat("[") {
                let (first, last) = (self.expression()?, self.after(":", Self::expression)?);
                self.expect("]")?;
                match last {
                    Some(last) => Form::Slice(Box::new([base, first, last])),
                    None => Form::Index(Box::new([base, first])),
                }
            } else {
                return Ok(base);
            };
            base = self.node(start, form)?;
        }
    }

    fn primary(&mut self) -> Parsed<Form<'a>> {
        Ok(match self.token().class {
            Class::Integer | Class::Real => {
                let digits = self.advance().text;
                digits.parse().map_or_else(|_| Form::Real(digits.parse().unwrap_or(f64::MAX)), Form::Integer)
            }
            Class::String => Form::String(self.string()?),
            Class::Encoded => Form::String(self.encoded_string()?),
            Class::Binary => Form::Binary(self.advance().text.trim_start_matches('%')),
            _ if self.eat("?") => Form::Indeterminate,
            _ if self.eat("(") => {
                let inner = self.expression()?;
                self.expect(")").map(|()| inner.form)?
            }
            _ if self.eat("[") => self.aggregate()?,
            _ if self.eat("{") => self.interval()?,
            _ if self.eat("QUERY") => self.query()?,
            _ if !self.is_at_name() => return Err(self.expected("an expression")),
            _ if self.is_ahead(1, "(") => Form::Call(self.advance(), self.listed(Self::expression)?),
            _ => Form::Name(self.advance()),
        })
    }

    pub fn string(&mut self) -> Parsed<String> {
        if self.token().class != Class::String {
            return Err(self.expected("a string"));
        }
        let written = self.advance().text;
        Ok(written[1..written.len() - 1].replace("''", "'"))
    }

    fn encoded_string(&mut self) -> Parsed<String> {
        let written = self.advance();
        let decode = |digits: &[u8]| {
            let digits = str::from_utf8(digits).ok().filter(|digits| digits.len() == 8)?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        };
        let decoded: Option<String> = written.text.trim_matches('"').as_bytes().chunks(8).map(decode).collect();
        decoded.ok_or_else(|| {
            TextError::at(written.span, "double quotes hold an encoded string, of eight hexadecimal digits a character")
                .help("write plain text between apostrophes")
        })
    }

    fn aggregate(&mut self) -> Parsed<Form<'a>> {
        let member = |parser: &mut Self| Ok((parser.expression()?, parser.after(":", Self::expression)?));
        let members = if self.is_at("]") { Vec::new() } else { self.separated(",", member)? };
        self.expect("]").map(|()| Form::Aggregate(members))
    }

    fn interval(&mut self) -> Parsed<Form<'a>> {
        let side = |parser: &mut Self| match () {
            () if parser.eat("<") => Ok(Comparison::Less),
            () if parser.eat("<=") => Ok(Comparison::LessOrEqual),
            () => Err(parser.expected("`<` or `<=`")),
        };
        let (low, above, item) = (self.operations(SUM)?, side(self)?, self.operations(SUM)?);
        let (below, high) = (side(self)?, self.operations(SUM)?);
        self.expect("}").map(|()| Form::Interval([above, below], Box::new([low, item, high])))
    }

    fn query(&mut self) -> Parsed<Form<'a>> {
        self.expect("(")?;
        let variable = self.name()?;
        self.expect("<*")?;
        let source = self.expression()?;
        self.expect("|")?;
        let condition = self.expression()?;
        self.expect(")").map(|()| Form::Query(variable, Box::new([source, condition])))
    }
}
