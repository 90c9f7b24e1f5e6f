//! Reads a table or a file of calls again, in the encoding that the settings name for it.

use super::find::opens_as_other_form;
use super::settings::TableSettings;
use crate::base::error::Error;
use crate::source::Source;
use crate::step::forms::Syntax;

impl TableSettings {
    /// Gives nothing where the text stands as it is. An exchange file always does, since its standard fixes its encoding.
    pub fn recoded(&self, source: &Source) -> Option<Result<Source, Error>> {
        let may_be_table = !opens_as_other_form(source);
        if !may_be_table && Syntax::of(&source.text) != Syntax::Calls {
            return None;
        }
        let mut with_encoding = self.mappings.iter().filter(|it| may_be_table && it.locale.encoding.is_some());
        source.recoded(self.locale(with_encoding.find(|it| it.covers(source))).encoding)
    }

    /// As [`Self::recoded`], or else the source itself.
    pub fn settled(&self, source: Source) -> Result<Source, Error> {
        self.recoded(&source).unwrap_or(Ok(source))
    }
}
