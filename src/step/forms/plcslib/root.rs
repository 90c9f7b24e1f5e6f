//! The root elements of PLCSlib XML, and their namespaces.

const COMMON: &str = "http://standards.iso.org/iso/ts/10303/-3000/-ed-1/tech/xml-schema/common";
pub const PSM: &str = "http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm";
pub const CONTAINER: &str = "PlcsDataContainer";

pub fn is_root(name: &str) -> bool {
    name == "Uos" || name == CONTAINER
}

pub fn namespace_of(root: &str) -> &'static str {
    if root == CONTAINER { PSM } else { COMMON }
}

/// The model does not say which elements are qualified, so each may be in either namespace, or in none.
pub fn is_namespace(uri: &str) -> bool {
    ["", COMMON, PSM].contains(&uri)
}
