//! Which entities an instance may be of at once (ISO 10303-11, 9.2.5 and annex B).

use super::layout::{EntityId, Layout};
use super::model::Schema;
use super::syntax::Subtypes;
use crate::base::bitset::BitSet;

/// Why no instance can have a layout.
#[derive(Debug, PartialEq, Eq)]
pub enum Conflict {
    /// The entity needs one of these subtypes.
    Abstract(EntityId, Vec<EntityId>),
    /// These exclude one another.
    Exclusive(Vec<EntityId>),
    /// The first needs one of the others.
    Incomplete(EntityId, Vec<EntityId>),
    /// No supertype or subtype joins the two.
    Unrelated(EntityId, EntityId),
}

impl Subtypes<EntityId> {
    fn entities(&self) -> Vec<EntityId> {
        match self {
            Self::Entity(entity) => vec![*entity],
            Self::OneOf(parts) | Self::And(parts) | Self::AndOr(parts) => {
                parts.iter().flat_map(Self::entities).collect()
            }
        }
    }

    fn present(&self, layout: &Layout) -> Vec<EntityId> {
        let mut present = self.entities();
        present.retain(|entity| layout.is_a(*entity));
        present.sort_unstable();
        present.dedup();
        present
    }

    fn conflict(&self, layout: &Layout) -> Option<Conflict> {
        let present = self.present(layout);
        let first = *present.first()?;
        match self {
            Self::Entity(_) => None,
            // An entity may stand in several choices, so the one that counts is one that holds all that are present.
            Self::OneOf(choices) => {
                let fitting = choices.iter().filter(|choice| choice.present(layout) == present);
                let conflicts: Option<Vec<Conflict>> = fitting.map(|choice| choice.conflict(layout)).collect();
                Some(conflicts?.into_iter().next().unwrap_or(Conflict::Exclusive(present)))
            }
            Self::And(parts) => match parts.iter().find(|part| part.present(layout).is_empty()) {
                Some(absent) => Some(Conflict::Incomplete(first, absent.entities())),
                None => parts.iter().find_map(|part| part.conflict(layout)),
            },
            Self::AndOr(parts) => {
                let conflicts: Vec<_> = parts.iter().map(|part| part.conflict(layout)).collect();
                let sound = parts.iter().zip(&conflicts).filter(|(_, conflict)| conflict.is_none());
                let explained: Vec<EntityId> = sound.flat_map(|(part, _)| part.present(layout)).collect();
                conflicts.into_iter().flatten().find(|conflict| match conflict {
                    Conflict::Incomplete(entity, _) => !explained.contains(entity),
                    _ => true,
                })
            }
        }
    }
}

impl Schema {
    pub fn conflict(&self, layout: &Layout) -> Option<Conflict> {
        let of_entity = |entity: EntityId| {
            let uncovered = self[entity].total_over.iter().find(|cover| !cover.iter().any(|id| layout.is_a(*id)));
            let uncovered = uncovered.map(|cover| Conflict::Abstract(entity, cover.clone()));
            uncovered.or_else(|| self[entity].subtypes.iter().find_map(|subtypes| subtypes.conflict(layout)))
        };
        let of_leaf = |leaf: EntityId| {
            let concrete = self.entities().filter(|entity| self.is_a(*entity, leaf) && !self.is_abstract(*entity));
            self.is_abstract(leaf).then(|| Conflict::Abstract(leaf, concrete.collect()))
        };
        (self.unrelated(layout))
            .or_else(|| self.leaves(layout).find_map(of_leaf))
            .or_else(|| layout.entity_ids().find_map(of_entity))
    }

    fn unrelated(&self, layout: &Layout) -> Option<Conflict> {
        let lineage = |leaf: EntityId| self[leaf].lineage.iter().map(|entity| entity.0 as usize).collect::<BitSet>();
        let mut apart: Vec<EntityId> = self.leaves(layout).collect();
        let last = apart.pop()?;
        let mut joined = lineage(last);
        while let Some(index) = apart.iter().position(|leaf| lineage(*leaf).intersects(&joined)) {
            joined.union_with(&lineage(apart.remove(index)));
        }
        apart.first().map(|other| Conflict::Unrelated(*other, last))
    }
}
