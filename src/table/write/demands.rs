//! What the rules on a kind ask of a table's columns, so that a workbook can say it before a check does.

use std::sync::Arc;

use crate::finding::Severity;
use crate::table::definition::Table;
use crate::template::definition::rule::{Aggregate, Demand, Expr, ExprKind, Path};
use crate::template::definition::{Catalog, Register, RegisterColumn};

#[derive(Default)]
pub struct ColumnDemands {
    /// The rule that makes it an error to leave the column empty.
    pub required_by: Option<String>,
    pub register: Option<Arc<RegisterColumn>>,
    /// The texts that a rule lists, as in `method in 'a' | 'b'`.
    pub choices: Vec<String>,
}

/// A rule that holds only for some records demands nothing of the column as a whole.
pub fn demands(table: &Table, column: usize, catalog: &Catalog) -> ColumnDemands {
    let is_column = |path: &Path| matches!(&path.steps[..], [only] if table.column(&only.name.text) == Some(column));
    let mut demands = ColumnDemands::default();
    let rules = catalog.definitions[table.template].rules.iter();
    for rule in rules.filter(|rule| rule.kind.is_some() && rule.premise.is_none() && rule.exception.is_none()) {
        let Demand::Condition(condition) = &rule.demand else { continue };
        let mut open = vec![condition];
        while let Some(condition) = open.pop() {
            match &condition.kind {
                ExprKind::And(left, right) => open.extend([&**left, &**right]),
                ExprKind::Aggregate(Aggregate::Has, path) if is_column(path) && rule.severity == Severity::Error => {
                    demands.required_by = Some(rule.name.text.clone());
                }
                ExprKind::In(value, choices) if matches!(&value.kind, ExprKind::Path(path) if is_column(path)) => {
                    let text =
                        |it: &Expr| if let ExprKind::Text(word) = &it.kind { Some(word.text.clone()) } else { None };
                    demands.register = Register::column_named(&catalog.registers, choices).ok().flatten();
                    demands.choices = choices.iter().filter_map(text).collect();
                }
                _ => {}
            }
        }
    }
    demands
}
