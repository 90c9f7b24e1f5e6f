//! The subclass closure. No walk here recurses, and nothing is kept for each pair of classes.

use std::sync::OnceLock;

use foldhash::HashSet;
use smallvec::SmallVec;

use super::ClassId;
use crate::base::bitset::BitSet;

type Neighbours = SmallVec<[ClassId; 4]>;

#[derive(Default)]
pub struct Hierarchy(Vec<Node>);

#[derive(Default)]
struct Node {
    parents: Neighbours,
    children: Neighbours,
    /// The classes stated to be equivalent. The later of two also has the earlier among its parents.
    equivalents: Neighbours,
    canonical: Option<ClassId>,
    /// A row of the closure, filled when first asked for: templates ask about few classes, and libraries have many.
    descendants: OnceLock<BitSet>,
}

impl Hierarchy {
    /// `subclasses` are pairs of a child and a parent.
    pub fn new(count: usize, mut subclasses: Vec<(ClassId, ClassId)>, equivalences: &[(ClassId, ClassId)]) -> Self {
        let mut nodes: Vec<Node> = std::iter::repeat_with(Node::default).take(count).collect();
        let mut equivalences: Vec<_> = equivalences.iter().map(|&(a, b)| (a.max(b), a.min(b))).collect();
        subclasses.extend(&equivalences);
        for pairs in [&mut subclasses, &mut equivalences] {
            pairs.retain(|(one, other)| one != other);
            pairs.sort_unstable();
            pairs.dedup();
        }
        for (child, parent) in subclasses {
            nodes[child.index()].parents.push(parent);
            nodes[parent.index()].children.push(child);
        }
        for (later, earlier) in equivalences {
            nodes[later.index()].equivalents.push(earlier);
            nodes[earlier.index()].equivalents.push(later);
        }
        let mut hierarchy = Self(nodes);
        hierarchy.group_equivalent_classes();
        hierarchy
    }

    fn node(&self, class: ClassId) -> &Node {
        &self.0[class.index()]
    }

    pub fn parents(&self, class: ClassId) -> &[ClassId] {
        &self.node(class).parents
    }

    pub fn children(&self, class: ClassId) -> &[ClassId] {
        &self.node(class).children
    }

    /// In order.
    pub fn stated_equivalents(&self, class: ClassId) -> &[ClassId] {
        &self.node(class).equivalents
    }

    pub fn canonical(&self, class: ClassId) -> ClassId {
        self.node(class).canonical.unwrap_or(class)
    }

    fn above(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.parents(class).iter().chain(self.stated_equivalents(class)).copied()
    }

    fn below(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.children(class).iter().chain(self.stated_equivalents(class)).copied()
    }

    #[inline]
    pub fn is_a(&self, class: ClassId, ancestor: ClassId) -> bool {
        let top = self.canonical(ancestor);
        self.node(top).descendants.get_or_init(|| self.descendants(vec![top])).contains(class.index())
    }

    /// The given classes, and all below them.
    pub fn descendants(&self, mut pending: Vec<ClassId>) -> BitSet {
        let mut found = BitSet::default();
        while let Some(class) = pending.pop() {
            if found.insert(class.index()) {
                pending.extend(self.below(class));
            }
        }
        found
    }

    /// Nearest first. The synonyms that later libraries add come after the rest, where they clutter no message.
    pub fn ancestors(&self, class: ClassId) -> Vec<ClassId> {
        let (mut found, mut seen) = (vec![class], HashSet::from_iter([class]));
        for with_synonyms in [false, true] {
            let mut next = 0;
            while let Some(&current) = found.get(next) {
                let synonyms = if with_synonyms { self.stated_equivalents(current) } else { &[] };
                found.extend(self.parents(current).iter().chain(synonyms).filter(|above| seen.insert(**above)));
                next += 1;
            }
        }
        found.split_off(1)
    }

    /// Kosaraju's algorithm. The first class of each strongly connected group stands for it.
    fn group_equivalent_classes(&mut self) {
        let mut grouped = BitSet::default();
        let mut group = Vec::new();
        for root in self.finishing_order().into_iter().rev() {
            if !grouped.insert(root.index()) {
                continue;
            }
            group.push(root);
            let mut next = 0;
            while let Some(&current) = group.get(next) {
                group.extend(self.below(current).filter(|below| grouped.insert(below.index())));
                next += 1;
            }
            let first = group.iter().min().copied();
            group.drain(..).for_each(|member| self.0[member.index()].canonical = first);
        }
    }

    fn finishing_order(&self) -> Vec<ClassId> {
        let (mut order, mut seen, mut path) = (Vec::with_capacity(self.0.len()), BitSet::default(), Vec::new());
        for start in (0..self.0.len() as u32).map(ClassId) {
            if seen.insert(start.index()) {
                path.push((start, self.above(start)));
            }
            while let Some((current, rest)) = path.last_mut() {
                match rest.find(|above| seen.insert(above.index())) {
                    Some(above) => path.push((above, self.above(above))),
                    None => {
                        order.push(*current);
                        path.pop();
                    }
                }
            }
        }
        order
    }
}
