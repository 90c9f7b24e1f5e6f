//! Puts the entries in the order in which a person would write them, and gives labels to those that are referred to.

use rayon::prelude::*;

use super::call::{ListedCall, Offers};
use crate::template::definition::TemplateKind;
use crate::template::ids::TemplateId;
use crate::template::recognize::MatchContext;

#[derive(Default)]
pub struct Order {
    /// The entries that are listed.
    pub entries: Vec<usize>,
    /// By entry.
    pub labels: Vec<Option<u32>>,
}

pub fn order(
    context: &MatchContext<'_>,
    entries: &[ListedCall<'_>],
    offers: &Offers,
    only: Option<TemplateId>,
) -> Order {
    const LONGEST_CHAIN: usize = 64;
    let top = |index: usize| {
        std::iter::successors(Some(index), |index| entries[*index].anchor).take(LONGEST_CHAIN).last().unwrap_or(index)
    };
    let referred = |index: usize| {
        entries[index].instances().filter_map(|instance| offers.find(context, instance)).map(|(entry, _)| entry)
    };
    let is_chosen = |index: usize| only.is_none_or(|only| entries[index].plan.template == only);

    let mut is_kept: Vec<bool> = (0..entries.len()).map(|index| is_chosen(index) || is_chosen(top(index))).collect();
    let mut is_referred = vec![false; entries.len()];
    let mut open: Vec<usize> = (0..entries.len()).filter(|index| is_kept[*index]).collect();
    while let Some(index) = open.pop() {
        for target in referred(index) {
            is_referred[target] = true;
            open.extend((!std::mem::replace(&mut is_kept[target], true)).then_some(target));
        }
    }
    let rank = |index: usize| {
        let (entry, head) = (&entries[index], &entries[top(index)]);
        let place = if entry.anchor.is_none() { 1 } else { 2 * u8::from(!entry.is_supply) };
        let is_record = context.templates.definition(head.plan).kind == TemplateKind::Record;
        (is_record, context.dataset.start(head.root), top(index) as u32, place, index as u32)
    };
    let mut ranks: Vec<_> = (0..entries.len()).into_par_iter().filter(|index| is_kept[*index]).map(rank).collect();
    ranks.par_sort_unstable();
    let order: Vec<usize> = ranks.into_iter().map(|(.., index)| index as usize).collect();

    let mut labels = vec![None; entries.len()];
    order.iter().filter(|index| is_referred[**index]).zip(1..).for_each(|(index, label)| labels[*index] = Some(label));
    Order { entries: order, labels }
}
