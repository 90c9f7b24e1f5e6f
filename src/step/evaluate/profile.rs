//! Where each attribute of an instance comes from: the record, a formula, or the records that refer to it.

use crate::step::schema::model::{FormulaId, Origin, Role};
use crate::step::schema::program::{Selector, Symbol};
use crate::step::schema::{AttrId, Layout, Schema};

pub struct Profile {
    pub layout: Layout,
    members: Vec<Member>,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub root: AttrId,
    symbol: Symbol,
    /// The declaration in force.
    pub declaration: AttrId,
    pub access: Access,
}

#[derive(Clone, Copy)]
pub enum Access {
    /// The position in the record.
    Stored(usize),
    Derived(FormulaId),
    Inverse(Role),
}

impl Profile {
    pub fn new(schema: &Schema, layout: Layout) -> Self {
        let member = |attr: &AttrId| {
            let root = schema[*attr].root;
            let in_force = schema.in_force(&layout, root).into_iter();
            let declaration = in_force.min_by_key(|it| matches!(schema[*it].origin, Origin::Explicit))?;
            let access = match schema[declaration].origin {
                Origin::Explicit => Access::Stored(layout.position(root)?),
                Origin::Derived { formula, .. } => Access::Derived(formula),
                Origin::Inverse { role, .. } => Access::Inverse(role),
            };
            Some(Member { root, symbol: schema.program().symbols[attr.0 as usize], declaration, access })
        };
        let members = layout.entity_ids().flat_map(|entity| &schema[entity].attributes).filter_map(member).collect();
        Self { layout, members }
    }

    #[inline]
    pub fn declared(&self, root: AttrId) -> Option<Member> {
        self.members.iter().find(|member| member.root == root).copied()
    }

    #[inline]
    pub fn member(&self, selector: Selector) -> Option<Member> {
        let by_name = || self.members.iter().find(|member| member.symbol == selector.symbol).copied();
        selector.root.and_then(|root| self.declared(root)).or_else(by_name)
    }
}
