//! Checks that each rule which a policy names is loaded, since a misspelt rule would be denied in vain.

use super::Checker;
use crate::base::error::Error;
use crate::base::suggest;
use crate::finding::Code;
use crate::finding::policy::Level;
use crate::template::definition::{Catalog, Profile};

impl Checker {
    pub(super) fn with_known_rules(mut self) -> Result<Self, Error> {
        self.config.policy.rules().try_for_each(|(code, name, level)| self.require_rule(code, name, level))?;
        let allowed =
            self.config.policy.rules().filter(|(code, _, level)| (*code, *level) == (Code::Constraint, Level::Allow));
        self.engine.allowed_rules = allowed.map(|(_, name, _)| name.to_owned()).collect();
        Ok(self)
    }

    fn require_rule(&self, code: Code, name: &str, level: Level) -> Result<(), Error> {
        let known = self.rule_names(code);
        if known.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            return Ok(());
        }
        let help = match (profile_with(name).filter(|_| code == Code::PackConstraint), suggest::nearest(name, known)) {
            // One configuration may serve runs with and without the profile.
            (Some(_), _) if level == Level::Allow => return Ok(()),
            (Some(profile), _) => format!("it is a rule of a profile that is off: add --profile {}", profile.name()),
            (None, Some(meant)) => format!("did you mean '{code}:{meant}'?"),
            (None, None) if code == Code::PackConstraint => "`plcs explain` lists the rules".to_owned(),
            (None, None) => "a schema's rule is named as in its finding, such as job.wr1".to_owned(),
        };
        Err(Error::new(format!("{code} has no rule '{name}'")).with_help(help))
    }

    pub(super) fn rule_names(&self, code: Code) -> Vec<&str> {
        let schemas = self.engine.schemas.all();
        match code {
            Code::Constraint | Code::NotChecked => {
                let queries = self.engine.templates.catalog.queries.iter().filter(|_| code == Code::NotChecked);
                let of_schemas = schemas.flat_map(|schema| schema.rules()).map(|rule| rule.name.as_str());
                of_schemas.chain(queries.map(|query| query.name.as_str())).collect()
            }
            Code::Unique => {
                let keys = schemas.flat_map(|schema| schema.entities().flat_map(|entity| &schema[entity].keys));
                keys.map(|key| key.name.as_str()).collect()
            }
            Code::PackConstraint => self.engine.templates.catalog.rule_names().collect(),
            _ => Vec::new(),
        }
    }
}

fn profile_with(name: &str) -> Option<Profile> {
    let has_it = |catalog: Catalog| catalog.rule_names().any(|it| it.eq_ignore_ascii_case(name));
    Profile::all().find(|profile| Catalog::load(&[*profile], Vec::new()).is_ok_and(has_it))
}
