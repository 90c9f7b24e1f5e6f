//! A plan's pattern as an indented tree.

use crate::template::definition::Definition;
use crate::template::ids::ParameterId;
use crate::template::plan::{Branch, Node, Plan, Presence};

/// One line for each node, but for a class, which is shown on the line of what points at it.
pub fn lines(plan: &Plan, definition: &Definition) -> Vec<String> {
    let mut tree = PlanTree { plan, definition, lines: Vec::new() };
    tree.add(plan.root(), "", 0);
    tree.lines
}

/// How a line begins: `← items of ` or `chosen_method → `.
pub fn arrow(branch: &Branch) -> String {
    if branch.is_backward { format!("← {} of ", branch.attr_name) } else { format!("{} → ", branch.attr_name) }
}

struct PlanTree<'a> {
    plan: &'a Plan,
    definition: &'a Definition,
    lines: Vec<String>,
}

impl PlanTree<'_> {
    fn add(&mut self, node: &Node, start: &str, depth: usize) {
        let plan = self.plan;
        let mut values: Vec<String> = node.pattern.reads.iter().map(|read| self.parameter(read.parameter)).collect();
        for branch in node.pattern.edges.iter().flat_map(|edge| &edge.branches) {
            if let Some(rule) = &plan.nodes[branch.child].class {
                let class = rule.name.parameter.map(|id| self.parameter(id)).or_else(|| rule.name.fixed.clone());
                values.push(format!("as {}", class.unwrap_or_default()));
            }
        }
        let name = node.given.as_ref().map_or_else(|| node.entity_name.clone(), |it| self.parameter(it.parameter));
        self.lines.push(format!("{}{start}{name} {}", "  ".repeat(depth), values.join(", ")).trim_end().to_owned());
        for edge in &node.pattern.edges {
            for (index, branch) in edge.branches.iter().enumerate() {
                let manner = match (index, edge.presence) {
                    (0, Presence::Required) => "",
                    (0, _) => "optional ",
                    _ => "or ",
                };
                let child = &plan.nodes[branch.child];
                if child.class.is_none() {
                    self.add(child, &format!("{manner}{}", arrow(branch)), depth + 1);
                }
            }
        }
    }

    fn parameter(&self, id: ParameterId) -> String {
        format!("@{}", self.definition.parameters[id].name.text)
    }
}
