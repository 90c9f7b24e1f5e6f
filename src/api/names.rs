//! Which files of a folder or a zip are opened, as far as their names tell.

use crate::base::error::Error;

const EXTENSIONS: [&str; 10] = ["stp", "step", "p21", "stpz", "stpx", "stpxz", "ifc", "xml", "p28", "calls"];
const TABLE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "xlsx", "xlsm", "xlsb", "xls", "ods"];
const PACKED: [&str; 2] = ["gz", "zip"];
pub const VERSION_CONTROL: [&str; 3] = [".git", ".hg", ".svn"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// `march.stp`, and packed ones such as `march.stpZ` and `march.stp.gz`.
    DataSet,
    /// A CSV file or a workbook, which may hold a table or not.
    Table,
    /// Any other zip, which may hold data sets or not.
    Zip,
    Other,
}

impl Kind {
    pub fn of(file_name: &str) -> Self {
        // macOS keeps the attributes of `a.stp` in `._a.stp` on other systems' disks, and Excel marks an open
        // workbook with `~$a.xlsx`.
        if file_name.starts_with("._") || file_name.starts_with("~$") {
            return Self::Other;
        }
        let name = file_name.to_ascii_lowercase();
        let Some((_, extensions)) = name.split_once('.') else { return Self::Other };
        let mut kind = Self::Other;
        for extension in extensions.rsplit('.') {
            if EXTENSIONS.contains(&extension) {
                return Self::DataSet;
            }
            if TABLE_EXTENSIONS.contains(&extension) {
                return Self::Table;
            }
            if !PACKED.contains(&extension) {
                break;
            }
            if extension == "zip" {
                kind = Self::Zip;
            }
        }
        kind
    }
}

/// `container` is `folder` or `zip`.
pub fn nothing_to_check(container: &str, passed_over: usize, excluded: usize) -> Error {
    let counts = match (passed_over, excluded) {
        (0, 0) => String::new(),
        (_, 0) => format!(" ({passed_over} passed over)"),
        _ => format!(" ({passed_over} passed over, {excluded} excluded)"),
    };
    let help = format!(
        "a {container} is searched for .{}, .{} and .zip, also with .gz added; name any other file outright",
        EXTENSIONS.join(", ."),
        TABLE_EXTENSIONS.join(", ."),
    );
    Error::new(format!("nothing to check in this {container}{counts}")).with_help(help)
}
