//! Reads `rules/summary.toml`, which says what each template's records count as.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::error::Error;
use crate::template::ids::ParameterId;
use crate::template::plan::{Plan, RuleId, TemplateSet};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rules {
    pub products: ProductRules,
    records: Vec<RecordRule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct ProductRules {
    pub entities: Vec<String>,
    pub except: Vec<String>,
    pub preferred: Vec<String>,
    pub owner_parameter: String,
    pub owner_field: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct RecordRule {
    template: String,
    counts_as: CountsAs,
    product: String,
    unit: Option<String>,
    #[serde(rename = "type")]
    qualifier: Option<String>,
    class: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CountsAs {
    Usage,
    Work,
    Reading,
}

/// A rule, with the parameters of one template that it holds for.
pub struct TemplateRule<'a> {
    pub plan: &'a Plan,
    pub counts_as: CountsAs,
    pub product: ParameterId,
    pub unit: Option<ParameterId>,
    pub qualifier: Option<ParameterId>,
    pub class: Option<&'a str>,
}

impl Rules {
    pub fn bundled() -> Result<&'static Self, Error> {
        static RULES: LazyLock<Result<Rules, toml::de::Error>> =
            LazyLock::new(|| toml::from_str(include_str!("../../rules/summary.toml")));
        RULES.as_ref().map_err(|cause| Error::new(format!("rules/summary.toml cannot be read: {}", cause.message())))
    }

    pub fn of_template<'a>(&'a self, plan: &'a Plan, templates: &TemplateSet<'_>) -> Option<TemplateRule<'a>> {
        let definition = templates.definition(plan);
        let parameter = |name: &Option<String>| definition.parameter(name.as_deref()?);
        let apply = |rule: &'a RecordRule| {
            let (template, named) = templates.definitions().find(|(_, named)| named.name.text == rule.template)?;
            if template != plan.template && !plan.shadows.contains(&template) {
                return None;
            }
            let product = definition.parameter(&rule.product)?;
            let original = &named.parameters[named.parameter(&rule.product)?];
            let is_inherited = RuleId::of(&original.name) == RuleId::of(&definition.parameters[product].name);
            let applied = TemplateRule {
                plan,
                counts_as: rule.counts_as,
                product,
                unit: parameter(&rule.unit),
                qualifier: parameter(&rule.qualifier),
                class: rule.class.as_deref(),
            };
            Some((applied, is_inherited))
        };
        // A template also shadows those that it overrides. It has its parameters from the one that it extends.
        let best = self.records.iter().filter_map(apply).min_by_key(|(_, is_inherited)| !is_inherited);
        best.map(|(applied, _)| applied)
    }
}
