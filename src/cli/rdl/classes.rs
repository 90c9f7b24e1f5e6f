//! Classes as a user names them, and as they are shown.

use crate::base::error::Error;
use crate::base::visible::visible;
use crate::finding::{one_of, quoted};
use crate::rdl::{ClassId, LibraryId, ReferenceData};

/// The classes that the user means. There is at least one.
pub fn find(rdl: &ReferenceData, text: &str) -> Result<Vec<ClassId>, Error> {
    let found = rdl.find(text);
    if !found.is_empty() {
        return Ok(found);
    }
    let near: Vec<String> = rdl.search(text).into_iter().take(3).map(|class| rdl.title(class)).collect();
    let help = if near.is_empty() {
        "look for it with `plcs rdl search`".into()
    } else {
        format!("did you mean {}?", one_of(near))
    };
    Err(Error::new(format!("no loaded library has a class {}", quoted(text))).with_help(help))
}

/// A class in a list, with its library unless that is plain from the place.
pub fn mention(rdl: &ReferenceData, class: ClassId, here: Option<LibraryId>) -> String {
    let home = rdl.home(class);
    let remarks = [
        (here != Some(home)).then(|| rdl.urn(home)),
        rdl.is_individual(class).then_some("individual"),
        rdl.is_deprecated(class).then_some("deprecated"),
    ];
    let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join(", ");
    visible(&if remarks.is_empty() { rdl.title(class) } else { format!("{} ({remarks})", rdl.title(class)) })
        .into_owned()
}
