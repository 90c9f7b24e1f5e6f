//! Changes one part of a checker's set-up. To load the libraries again would take most of a fuzzer's time.

use crate::api::Checker;
use crate::base::error::Error;
use crate::finding::Applicability;
use crate::source::Source;
use crate::step::schema::{SchemaText, Schemas};
use crate::table::Tables;
use crate::template::definition::Catalog;
use crate::template::plan::Templates;

/// Puts a `.tpl` file in the place of the checker's rule packs.
pub fn set_rules(checker: &mut Checker, text: &[u8]) -> Result<(), Error> {
    let catalog = Catalog::load(&[], vec![Source::from_unpacked("pack.tpl", text.to_vec())])?;
    checker.engine.tables = Tables::load(Vec::new(), Default::default(), &catalog)?.into();
    checker.engine.templates = Templates::new(catalog).into();
    checker.engine.verify_templates()
}

/// Puts a `.table.toml` file in the place of the checker's rule packs.
pub fn set_table(checker: &mut Checker, text: &[u8]) -> Result<(), Error> {
    let catalog = Catalog::load(&[], Vec::new())?;
    let table = Source::from_unpacked("pack.table.toml", text.to_vec())?;
    checker.engine.tables = Tables::load(vec![table], Default::default(), &catalog)?.into();
    checker.engine.templates = Templates::new(catalog).into();
    Ok(())
}

/// Puts an EXPRESS text in the place of the checker's schemas.
pub fn set_schema(checker: &mut Checker, text: &[u8]) -> Result<(), Error> {
    let source = Source::from_unpacked("schema.exp", text.to_vec());
    checker.engine.schemas = Schemas::load(vec![SchemaText { name: None, source }])?.into();
    // Plans are kept for each schema that they were compiled under.
    checker.engine.templates = Templates::new(Catalog::load(&[], Vec::new())?).into();
    Ok(())
}

/// Returns the repaired bytes, and whether more passes are needed. Returns nothing if `plcs fix` would change nothing.
pub fn fix(checker: &Checker, bytes: &[u8], boldest: Applicability) -> Result<Option<(Vec<u8>, bool)>, Error> {
    Ok(crate::api::fix::passes::fix(checker, "fuzz", bytes.to_vec(), boldest)?
        .map(|fixed| (fixed.bytes, fixed.is_unfinished)))
}
