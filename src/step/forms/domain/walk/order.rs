//! Holds the children of an element against the order and the choices of its type.

use super::{Scope, Seen, Walk};
use crate::step::dataset::Cell;
use crate::step::forms::domain::faults;
use crate::step::forms::domain::model::Type;
use crate::step::forms::xml::{Element, Piece};

impl<'t> Walk<'t> {
    /// Counts a child as the member at this position. Returns whether there is room for it.
    #[inline(always)]
    pub(super) fn admit(
        &mut self,
        (element, ty): (&Element<'t>, &Type),
        (child, position): (&Element<'t>, usize),
        scope: Scope<'_>,
        seen: &mut Seen,
    ) -> bool {
        let (member, count) = (&ty.members[position], seen.sound.add(position));
        let last = seen.last.replace(position);
        seen.run = if last == Some(position) { seen.run + 1 } else { 0 };
        let choice = member.choice.map(|index| (usize::from(index), ty.choices[usize::from(index)]));
        if let Some((index, choice)) = choice
            && seen.run.is_multiple_of(member.max.max(1))
        {
            let made = seen.choices.add(index);
            if made - 1 == choice.max {
                self.report(scope, faults::too_many_choices(element, ty, index, child));
            }
        }
        if choice.is_none() && count - 1 == member.max {
            self.report(scope, faults::too_many(self.model, element, member, child));
        }
        let has_room = choice.map_or(count <= member.max, |(index, choice)| seen.choices.count(index) <= choice.max);
        // Only a step back is reported, so that one element that comes too early gives one finding.
        if let Some(last) = last.map(|last| &ty.members[last])
            && (!self.model.is_loose && has_room && member.rank < last.rank)
        {
            self.report(scope, faults::out_of_order(element, child, last));
        }
        has_room
    }

    /// Reports each choice that was not made often enough.
    pub(super) fn require_choices(&mut self, element: &Element<'t>, ty: &Type, scope: Scope<'_>, seen: &Seen) {
        for (index, choice) in ty.choices.iter().enumerate() {
            let is_of_it = |(position, _): &&(u32, u32)| ty.members[*position as usize].choice == Some(index as u16);
            let mut total = 0;
            for (position, count) in seen.sound.0.iter().filter(is_of_it) {
                let member = &ty.members[*position as usize];
                if *count < member.min {
                    self.report(scope, faults::too_few(element, member, *count));
                }
                total += count;
            }
            let excused: u32 = seen.excused.0.iter().filter(is_of_it).map(|(_, count)| count).sum();
            if total + excused < choice.min {
                self.report(scope, faults::too_few_choices(element, ty, index));
            }
            if total == 0 && choice.min + excused > 0 {
                self.keep(scope, Piece::Cell(Cell::faulty(element.start())));
            }
        }
    }
}
