//! Compiles a rule's conditions, and refuses those whose values do not go together.

use regex_lite::Regex;

use super::compiled::FieldView;
use super::compiled::{Condition, Reduction, Term, ValueType};
use super::datum::Datum;
use super::paths::Variables;
use crate::base::text::TextError;
use crate::template::definition::FieldType;
use crate::template::definition::Register;
use crate::template::definition::rule::{Aggregate, Arithmetic, Comparison, Expr, ExprKind};
use crate::template::definition::{Word, argument};
use crate::template::plan::MILLISECONDS_IN_AN_HOUR;
use crate::template::plan::time::{Elapsed, TimeInterval};

type Typed = (Term, ValueType);

impl Variables<'_, '_> {
    pub fn condition(&mut self, expr: &Expr) -> Result<Condition, TextError> {
        let mut boxed = |expr: &Expr| self.condition(expr).map(Box::new);
        Ok(match &expr.kind {
            ExprKind::Not(inner) => Condition::Not(boxed(inner)?),
            ExprKind::And(left, right) => Condition::And(boxed(left)?, boxed(right)?),
            ExprKind::Or(left, right) => Condition::Or(boxed(left)?, boxed(right)?),
            ExprKind::Aggregate(Aggregate::Has, path) => Condition::Has(self.add(path, Some(Reduction::Has))?.0),
            ExprKind::Compare(comparison, left, right) => self.comparison(*comparison, left, right)?,
            ExprKind::Between(all) => {
                let [value, low, high] = &**all;
                let low = self.comparison(Comparison::AtLeast, value, low)?;
                Condition::And(Box::new(low), Box::new(self.comparison(Comparison::AtMost, value, high)?))
            }
            ExprKind::In(value, choices) => self.membership(expr, value, choices)?,
            ExprKind::Matches(value, pattern) => match self.text_term(value)? {
                (term, ValueType::Text | ValueType::Choice(_) | ValueType::Class) => {
                    Condition::Matches(term, whole_pattern(pattern)?, pattern.text.clone())
                }
                (_, other) => return Err(mismatch(value, &other, "only a text can match a pattern")),
            },
            ExprKind::Within(value, classes) => match self.term(value)? {
                (term, ValueType::Class) => Condition::Within(term, self.scope.classes(classes)?),
                (_, other @ ValueType::Instance(_)) => {
                    let help = format!("for its class, write `has {}.class(…)`", value.word.text);
                    return Err(mismatch(value, &other, "only a class is within another").help(help));
                }
                (_, other) => return Err(mismatch(value, &other, "only a class is within another")),
            },
            ExprKind::Is(value, names) => self.entity_test(value, names)?,
            _ => {
                let help = match &expr.kind {
                    ExprKind::Path(_) => format!("to require it, write `has {}`", expr.word.text),
                    ExprKind::Text(_) => "a choice of values is written `value in 'a' | 'b'`".to_owned(),
                    _ => "compare it with another".to_owned(),
                };
                self.term(expr)?;
                return Err(expr
                    .word
                    .error(format!("`{}` is a value, and not a condition", expr.word.text))
                    .help(help));
            }
        })
    }

    /// A value for a message, in which an instance is shown by its identifiers.
    pub fn shown(&mut self, value: &Expr) -> Result<Term, TextError> {
        Ok(self.text_term(value)?.0)
    }

    fn membership(&mut self, whole: &Expr, value: &Expr, choices: &[Expr]) -> Result<Condition, TextError> {
        let registers = &self.scope.context.catalog.registers;
        if let Some(column) = Register::column_named(registers, choices)? {
            return match self.text_term(value)? {
                (term, ValueType::Text | ValueType::Choice(_) | ValueType::Class | ValueType::Number) => {
                    Ok(Condition::InRegister(term, column))
                }
                (_, other) => Err(mismatch(value, &other, "a register holds only texts")),
            };
        }
        if let [Expr { kind: ExprKind::Path(path), .. }] = choices
            && let [register, _] = &path.steps[..]
            && self.type_of(path).is_err_and(|error| error.span.start == register.name.span.start)
        {
            let name = &register.name.text;
            let help = match crate::base::suggest::nearest(name, registers.iter().map(|it| it.name.as_str())) {
                Some(meant) => format!("did you mean the register {meant}?"),
                None => format!("add it with `--register {name}=FILE`, or under [registers] in plcs.toml"),
            };
            return Err(register
                .name
                .error(format!("there is no register {name}, and no value of that name"))
                .help(help));
        }
        let pairs = choices.iter().map(|choice| self.comparable(Comparison::Equal, value, choice));
        let (values, choices): (Vec<Term>, Vec<Term>) = pairs.collect::<Result<_, _>>()?;
        let value = values.into_iter().next().ok_or_else(|| whole.word.error("there is no choice"))?;
        Ok(Condition::In(value, choices))
    }

    fn entity_test(&mut self, value: &Expr, names: &[Word]) -> Result<Condition, TextError> {
        let schema = self.scope.context.schema;
        let term = match self.term(value)? {
            (term, ValueType::Instance(_)) => term,
            (_, other) => {
                let help = "compare values with `=`, and classes with `within`";
                return Err(mismatch(value, &other, "only an instance is of an entity").help(help));
            }
        };
        let entities = names
            .iter()
            .map(|name| schema.entity(&name.text).ok_or_else(|| name.unknown("entity", schema.entity_names())));
        Ok(Condition::Is(term, entities.collect::<Result<_, _>>()?))
    }

    fn comparison(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Result<Condition, TextError> {
        let (left, right) = self.comparable(comparison, left, right)?;
        Ok(Condition::Compare(comparison, left, right))
    }

    fn comparable(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Result<(Term, Term), TextError> {
        use ValueType::{Choice, Class, Date, Duration, Instance, Number, Text};
        let ((one, its_type), (other, other_type)) = self.pair(left, right)?;
        let is_ordering = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let help = match (&its_type, &other_type) {
            (Number, Number) | (Date, Date) | (Duration, Duration) => return Ok((one, other)),
            (Text | Choice(_), Text | Choice(_)) | (Class, Class) | (Instance(_), Instance(_)) => {
                if is_ordering {
                    return Err(mismatch(left, &its_type, "only numbers, dates and durations have an order"));
                }
                return Ok((one, other));
            }
            (Class, Text) | (Text, Class) => Some("test a class with `within`, or its code with `matches`"),
            (Duration, Number) | (Number, Duration) => Some("give the number a unit, as in `12 hours`"),
            (Date, Number) | (Number, Date) => Some("a date stands in apostrophes: '2024-03-01'"),
            (Number, Text) | (Text, Number) => Some("a text stands in apostrophes, and a number does not"),
            _ => None,
        };
        let cause = format!("cannot be compared with `{}`, {}", left.word.text, its_type.name());
        let message = format!("`{}` is {}, and {cause}", right.word.text, other_type.name());
        Err(TextError { help: help.map(str::to_owned), ..right.word.error(message) })
    }

    /// Each side is read as the other needs it: a text beside a date is a date, and an instance beside a text is its
    /// identifiers.
    fn pair(&mut self, left: &Expr, right: &Expr) -> Result<(Typed, Typed), TextError> {
        // A field in hours is a number, and may also be held against a duration, as in `hours <= 90 minutes`.
        for (field, length, is_swapped) in [(left, right, false), (right, left, true)] {
            if let (ExprKind::Path(path), ExprKind::Duration(milliseconds)) = (&field.kind, &length.kind)
                && self.field(path).is_some_and(|field| field.value_type() == FieldType::Hours)
            {
                let hours = Datum::Number(*milliseconds as f64 / MILLISECONDS_IN_AN_HOUR);
                let length = (Term::Constant(hours, length.word.text.clone()), ValueType::Number);
                let field = self.term(field)?;
                return Ok(if is_swapped { (length, field) } else { (field, length) });
            }
        }
        let (left_type, right_type) = (self.type_of_value(left)?, self.type_of_value(right)?);
        Ok((self.term_beside(left, &right_type)?, self.term_beside(right, &left_type)?))
    }

    /// Adds no variable for a bare path, which may yet be read in another way.
    fn type_of_value(&mut self, expr: &Expr) -> Result<ValueType, TextError> {
        match &expr.kind {
            ExprKind::Path(path) => self.type_of(path),
            ExprKind::Arithmetic(operation, left, right) => {
                let as_date =
                    |value_type| if matches!(value_type, ValueType::Text) { ValueType::Date } else { value_type };
                let (left, right) = (as_date(self.type_of_value(left)?), as_date(self.type_of_value(right)?));
                Ok(result_type(*operation, &left, &right).unwrap_or(ValueType::Number))
            }
            _ => Ok(self.term(expr)?.1),
        }
    }

    fn term_beside(&mut self, expr: &Expr, other: &ValueType) -> Result<Typed, TextError> {
        match (&expr.kind, other) {
            (ExprKind::Text(word), ValueType::Date | ValueType::Duration) => {
                let help = "write a day as '2024-03-01', and a time as '2024-03-01T09:30:00Z'";
                let date = TimeInterval::parse_day_or_time(&word.text);
                let date = date.ok_or_else(|| word.error(format!("{} is not a date", expr.word.text)).help(help))?;
                Ok((Term::Constant(Datum::Date(date), word.text.clone()), ValueType::Date))
            }
            (ExprKind::Text(word), ValueType::Choice(kind)) => {
                let impossible =
                    |due| word.error(format!("the value is never {}", expr.word.text)).help(format!("write {due}"));
                let shown =
                    argument::shown(kind, &argument::checked(kind, &word.text).map_err(impossible)?).into_owned();
                Ok((Term::Constant(Datum::Text(shown.into()), expr.word.text.clone()), ValueType::Text))
            }
            (_, ValueType::Text) => self.text_term(expr),
            _ => self.term(expr),
        }
    }

    fn text_term(&mut self, expr: &Expr) -> Result<Typed, TextError> {
        if let ExprKind::Path(path) = &expr.kind
            && matches!(self.type_of(path)?, ValueType::Instance(_))
        {
            return Ok((Term::Variable(self.add_identifiers(path)?), ValueType::Text));
        }
        if let ExprKind::Path(path) = &expr.kind
            && self.field(path).is_some_and(|field| field.value_type() == FieldType::Class)
        {
            return Ok((Term::Variable(self.add_as(path, FieldView::Text)?.0), ValueType::Text));
        }
        self.term(expr)
    }

    fn term(&mut self, expr: &Expr) -> Result<Typed, TextError> {
        let constant = |datum, value_type| Ok((Term::Constant(datum, expr.word.text.clone()), value_type));
        let (path, reduction) = match &expr.kind {
            ExprKind::Number(number) => return constant(Datum::Number(*number), ValueType::Number),
            ExprKind::Duration(length) => {
                return constant(Datum::Duration(Elapsed::exactly(*length)), ValueType::Duration);
            }
            ExprKind::Text(word) => return constant(Datum::Text(word.text.as_str().into()), ValueType::Text),
            ExprKind::Arithmetic(operation, left, right) => return self.arithmetic(expr, *operation, left, right),
            ExprKind::Path(path) => (path, None),
            ExprKind::Aggregate(Aggregate::Count, path) => (path, Some(Reduction::Count)),
            ExprKind::Aggregate(Aggregate::Min, path) => (path, Some(Reduction::Min)),
            ExprKind::Aggregate(Aggregate::Max, path) => (path, Some(Reduction::Max)),
            _ => return Err(expr.word.error(format!("`{}` is a condition, and not a value", expr.word.text))),
        };
        match (self.add(path, reduction)?, reduction) {
            ((variable, _), Some(Reduction::Count)) => Ok((Term::Variable(variable), ValueType::Number)),
            ((variable, found @ (ValueType::Number | ValueType::Date)), _) | ((variable, found), None) => {
                Ok((Term::Variable(variable), found))
            }
            ((_, found), Some(_)) => {
                let message =
                    format!("`{}` is {}, and only numbers and dates have an order", path.word.text, found.name());
                Err(path.word.error(message))
            }
        }
    }

    fn arithmetic(
        &mut self,
        whole: &Expr,
        operation: Arithmetic,
        left: &Expr,
        right: &Expr,
    ) -> Result<Typed, TextError> {
        let ((one, its_type), (other, other_type)) = self.pair(left, right)?;
        let result = result_type(operation, &its_type, &other_type).ok_or_else(|| {
            let help = "numbers take + - * /; a date less a date is a duration; a date takes + or - a duration, \
                        such as `1 day`";
            whole
                .word
                .error(format!("this cannot be computed from {} and {}", its_type.name(), other_type.name()))
                .help(help)
        })?;
        Ok((Term::Arithmetic(operation, Box::new([one, other]), whole.word.text.clone()), result))
    }
}

fn result_type(operation: Arithmetic, left: &ValueType, right: &ValueType) -> Option<ValueType> {
    use ValueType::{Date, Duration, Number};
    match (operation, left, right) {
        (_, Number, Number) => Some(Number),
        (Arithmetic::Subtract, Date, Date) => Some(Duration),
        (Arithmetic::Add | Arithmetic::Subtract, Date | Duration, Duration) => Some(left.clone()),
        _ => None,
    }
}

fn mismatch(expr: &Expr, found: &ValueType, cause: &str) -> TextError {
    expr.word.error(format!("`{}` is {}, and {cause}", expr.word.text, found.name()))
}

/// The pattern is compiled alone first, so that a stray `)` in it cannot close the group that anchors it.
fn whole_pattern(pattern: &Word) -> Result<Regex, TextError> {
    let anchored = Regex::new(&pattern.text).and_then(|_| Regex::new(&format!(r"\A(?:{})\z", pattern.text)));
    anchored.map_err(|cause| {
        let help = "a pattern is a regular expression with no look-around and no back-reference, such as 'ZK[0-9]{3}'";
        pattern.error(format!("this is no pattern: {cause}")).help(help)
    })
}
