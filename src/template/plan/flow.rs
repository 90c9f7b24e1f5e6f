//! A value on its way through nested calls, while a path is inlined.

use super::writes::ValueSource;
use crate::template::definition::{Strictness, Word};
use crate::template::ids::{NodeId, ParameterId};

/// What a called template's parameter stands for, in terms of the template that is being compiled. In
/// `/assigning_identification(org_id=@id_owner)/`, the flow of `org_id` is the outermost parameter `id_owner`.
#[derive(Debug, Clone, Default)]
pub struct Flow {
    pub parameter: Option<ParameterId>,
    /// The value, or what stands in for an absent argument.
    pub fixed: Option<(Word, Strictness)>,
    /// For an instance, its node.
    pub node: Option<NodeId>,
    /// Those of every parameter that it has passed through.
    pub restrictions: Vec<Vec<Word>>,
}

impl Flow {
    pub fn is_absent(&self) -> bool {
        self.parameter.is_none() && self.fixed.is_none() && self.node.is_none()
    }

    pub fn source(&self) -> ValueSource {
        ValueSource { parameter: self.parameter, fixed: self.fixed.as_ref().map(|(word, _)| word.text.clone()) }
    }
}
