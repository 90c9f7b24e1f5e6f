//! An assignment whose link is faulty was meant for some record. That record's lack follows from the same fault.

use std::collections::BTreeMap;

use crate::dataset::Id;
use crate::schema::AttrId;
use crate::template::matcher::Matcher;
use crate::template::plan::NodeId;
use crate::template::scene::Scene;

/// A part that an instance lacks, and that would have referred to it.
#[derive(Debug, Clone, Copy)]
pub struct Vacancy {
    pub template: usize,
    pub node: NodeId,
    pub attr: AttrId,
    pub instance: Id,
}

/// Gives each orphan the vacancy nearest to it in the text that it would fit, and returns the indices of those.
pub fn filled<'a>(
    scene: &'a Scene<'a>,
    vacancies: impl Iterator<Item = (usize, Vacancy)>,
    faulty: &[Id],
) -> Vec<usize> {
    let dataset = scene.dataset;
    let mut by_shape: BTreeMap<(usize, NodeId, AttrId), BTreeMap<u32, usize>> = BTreeMap::new();
    for (index, Vacancy { template, node, attr, instance }) in vacancies {
        by_shape.entry((template, node, attr)).or_default().insert(dataset.start(instance), index);
    }
    let (mut matcher, mut filled) = (Matcher::skipping_given(scene), Vec::new());
    for orphan in faulty {
        let start = dataset.start(*orphan);
        let lost_links = |attr| {
            dataset.get(*orphan, attr).map_or(0, |link| link.members().filter(|member| member.is_faulty()).count())
        };
        let mut suited: Vec<_> = by_shape
            .iter_mut()
            .filter(|((template, node, attr), _)| {
                lost_links(*attr) > 0
                    && scene.rules.plan(*template).is_ok_and(|plan| matcher.would_fit(plan, *node, *orphan))
            })
            .collect();
        for _ in 0..suited.iter().map(|((.., attr), _)| lost_links(*attr)).max().unwrap_or(0) {
            let nearest = suited.iter().enumerate().flat_map(|(shape, (_, open))| {
                let around = open.range(..start).next_back().into_iter().chain(open.range(start..).next());
                around.map(move |(at, _)| (at.abs_diff(start), shape, *at))
            });
            let Some((_, shape, at)) = nearest.min() else { break };
            filled.extend(suited[shape].1.remove(&at));
        }
    }
    filled
}
