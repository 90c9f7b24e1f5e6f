//! The bounds on input. Each lies above what users bring, and passing one ends that file's check.

use crate::base::error::Error;

/// Offsets into a text are 32 bits wide.
pub const FILE_BYTES: u64 = u32::MAX as u64;
pub const NESTING: usize = 256;
/// An instance's index, and the length of a list, share 32 bits with a tag.
pub const INSTANCES: usize = (1 << 27) - 1;
/// The XML readers keep the last quarter of those numbers for references that are not yet looked up.
pub const XML_INSTANCES: usize = INSTANCES / 4 * 3;
/// Half of what 16 bits hold, since each name may need a twin for its broken records.
pub const ENTITY_NAMES: usize = (1 << 15) - 1;
/// A schema that lacks more types and entities than this is no long form.
pub const UNDECLARED_NAMES: usize = 200;
/// An archive may unpack to this many times its size. Exchange files pack about 10 to 1, and a bomb 1,000 to 1.
pub const UNPACKED_RATIO: u64 = 200;
/// An archive may always unpack to this size, whatever the ratio.
pub const UNPACKED_FLOOR: u64 = 64 << 20;
/// The entries of a zip, with those of the zips inside it.
pub const ARCHIVE_MEMBERS: u64 = 100_000;
/// Layers of zip and gzip around one file.
pub const ARCHIVE_DEPTH: usize = 8;
/// Of the tree of one expression in a schema. A chain of operators is as high as it is long.
pub const EXPRESSION_HEIGHT: usize = 1024;
/// The entities of an XML file may expand to this many times its size, within a floor and a ceiling.
pub const ENTITY_RATIO: usize = 4;
pub const ENTITY_FLOOR: usize = 16 << 20;
pub const ENTITY_CEILING: usize = 1 << 30;
/// The steps of one evaluation of a schema's rule, and one more for so many bytes of the file.
pub const RULE_STEPS: usize = 10_000_000;
pub const BYTES_PER_RULE_STEP: usize = 8;
/// What a global rule may take besides, for each instance of its entities.
pub const GLOBAL_RULE_STEPS_PER_INSTANCE: usize = 200;
/// What a rule may take on average, over many instances.
pub const RULE_STEPS_PER_INSTANCE: usize = 20_000;
/// Calls and blocks inside one another. A browser's worker has half a megabyte of stack.
pub const RULE_DEPTH: usize = if cfg!(target_family = "wasm") { 100 } else { 20_000 };
/// A rule that has passed a limit on this many instances is not tried on later ones.
pub const RULE_RUNAWAYS: usize = 4;
/// The words and signs of a SPARQL query.
pub const QUERY_LENGTH: usize = 20_000;

pub fn file_too_large() -> Error {
    Error::new("the text is past the file size limit of 4 GiB").with_help("split the data set into several files")
}

pub fn unpacks_too_large(limit: u64) -> Error {
    Error::new(format!("the file is past the unpacked size limit, which for its size is {} MiB", limit >> 20))
        .with_help(
            "if you trust an archive, unpack it and check the result; \
             in a workbook, a text counts once for each cell that shows it",
        )
}

pub fn too_many_members() -> Error {
    Error::new(format!("the archive is past the member limit of {ARCHIVE_MEMBERS} files and folders"))
        .with_help("if you trust the archive, unpack it and check the result")
}

pub fn packed_too_deeply() -> Error {
    Error::new(format!("archives are nested past the archive depth limit of {ARCHIVE_DEPTH} levels"))
        .with_help("if you trust the archive, unpack it and check the result")
}

pub fn nested_too_deeply() -> Error {
    Error::new(format!("lists or elements are nested past the nesting limit of {NESTING} levels"))
}

pub fn query_too_long() -> Error {
    Error::new(format!("the query is past the query length limit of {QUERY_LENGTH} words and signs"))
        .with_help("split it into several queries")
}

pub fn too_many_instances() -> Error {
    Error::new(format!("the data set is past the limit of {INSTANCES} instances, or values in one instance"))
}

pub fn too_many_xml_instances() -> Error {
    Error::new(format!("the data set is past the XML instance limit of {XML_INSTANCES} instances"))
        .with_help("split the data set into several files")
}

pub fn too_many_entity_names() -> Error {
    Error::new(format!("the data set is past the limit of {ENTITY_NAMES} different entity names"))
}

pub fn entities_too_large(limit: usize) -> Error {
    Error::new(format!("the XML is past the entity expansion limit, which for its size is {} MiB", limit >> 20))
}

pub fn entities_nested_too_deeply() -> Error {
    Error::new(format!("entities are nested past the entity expansion limit of {NESTING} levels"))
}
