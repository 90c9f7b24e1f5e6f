//! Words what a listing does not carry, with one line for each kind of loss.

use crate::base::visible::visible;
use crate::report::format::summary::{counted, grouped};
use crate::table::write::Uncarried;
use crate::template::listing::{Loss, Losses};
use crate::template::recognize::MatchContext;

const MOST_NAMED: usize = 3;

fn line(what: &str, places: &str) -> String {
    visible(&format!("{what} ({places}).")).into_owned()
}

pub fn of_rows(uncarried: &Uncarried) -> Vec<String> {
    let mut lines = Vec::new();
    for (what, (count, first)) in &uncarried.0 {
        let places = match (count, first) {
            (1, Some(first)) => first.clone(),
            (_, Some(first)) => format!("{first} and {} more", grouped(count - 1)),
            (_, None) => counted(*count, "time"),
        };
        lines.push(line(what, &places));
    }
    lines
}

pub fn of_calls(losses: &Losses, context: &MatchContext<'_>) -> Vec<String> {
    let mut lines = Vec::new();
    let dataset = context.dataset;
    let mut all: Vec<_> = losses.0.iter().filter_map(|((loss, _), ids)| Some((loss, *ids.first()?, ids))).collect();
    all.sort_by_key(|(loss, first, _)| (*loss, dataset.kind(*first).name()));
    for (loss, first, instances) in all {
        let holders = format!("{} {}", grouped(instances.len()), dataset.kind(first).name());
        let what = match loss {
            Loss::Whole => holders,
            Loss::Subtype(written) => format!("the subtype of {holders}, which becomes {written}"),
            Loss::Value(attr) => format!("the {} of {holders}", context.templates.schema.attribute_name(*attr)),
            Loss::Faulty => format!("the impossible or faulty values of {holders}"),
            Loss::Items => format!("some items of {holders}"),
            Loss::Class => format!("the class of {holders}, which becomes the template's own"),
            Loss::Code => format!("the code of {holders}, which becomes its code system"),
            Loss::Unidentified => format!("the difference between {holders} that are identified only as '/NULL'"),
        };
        let named = instances.iter().take(MOST_NAMED).map(|id| dataset.name(*id).unwrap_or_else(|| "unnamed".into()));
        let rest = instances.len().saturating_sub(MOST_NAMED);
        let more = if rest == 0 { String::new() } else { format!(" and {} more", grouped(rest)) };
        lines.push(line(&what, &(named.collect::<Vec<_>>().join(", ") + &more)));
    }
    lines
}
