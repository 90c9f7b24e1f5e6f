//! Finds the parts of a workbook in its zip. An Excel workbook names them in lists of relationships (ECMA-376, part 2).

use std::collections::{HashMap, HashSet};

use percent_encoding::percent_decode_str;

use super::markup::Markup;
use super::{HOW_TO_SAVE, WorkbookKind, damaged};
use crate::base::error::Error;
use crate::source::{Allowance, Archive, Member, decode};

const OPEN_DOCUMENT: &str = "application/vnd.oasis.opendocument.spreadsheet";
pub const MANIFEST: &str = "meta-inf/manifest.xml";

pub struct Package<'a> {
    archive: &'a Archive,
    allowance: &'a Allowance,
    /// The members, by their names as [`resolve`] gives them.
    parts: HashMap<String, &'a Member>,
}

struct Relationship {
    /// The last word of its type, such as `worksheet`.
    kind: String,
    target: String,
}

/// The parts that belong to an Excel workbook's main part.
pub struct Related<'p> {
    package: &'p Package<'p>,
    main: &'p str,
    by_id: HashMap<String, Relationship>,
    targets: HashSet<String>,
}

/// The name of the part that `target` stands for in the part `source`. Case and the direction of slashes do not count.
fn resolve(source: &str, target: &str) -> String {
    let target = percent_decode_str(target).decode_utf8_lossy().to_lowercase().replace('\\', "/");
    let mut steps: Vec<&str> = if target.starts_with('/') { Vec::new() } else { source.split('/').collect() };
    steps.pop();
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

impl<'a> Package<'a> {
    pub fn new(archive: &'a Archive, allowance: &'a Allowance) -> Self {
        Self { archive, allowance, parts: archive.members.iter().map(|it| (resolve("", &it.name), it)).collect() }
    }

    pub fn has(&self, part: &str) -> bool {
        self.parts.contains_key(part)
    }

    pub fn bytes(&self, part: &str) -> Result<Vec<u8>, Error> {
        let member = self.parts.get(part).ok_or_else(|| damaged(format!("its part {part} is missing")))?;
        self.archive.read(member, self.allowance)
    }

    pub fn text(&self, part: &str) -> Result<String, Error> {
        Ok(decode::decode(self.bytes(part)?)?.text)
    }

    pub fn mentions(&self, part: &str, words: &[&str]) -> bool {
        self.text(part).is_ok_and(|text| words.iter().any(|word| text.contains(word)))
    }

    /// The kind of workbook and the part that lists its sheets, or `None` for any other zip.
    pub fn main_part(&self) -> Result<Option<(WorkbookKind, String)>, Error> {
        let is_open_document = (self.has("content.xml") || self.has("encrypted-package"))
            && self.mentions(if self.has("mimetype") { "mimetype" } else { MANIFEST }, &[OPEN_DOCUMENT]);
        if is_open_document {
            return Ok(Some((WorkbookKind::Ods, "content.xml".to_owned())));
        }
        // A text document or a presentation has a main part too, but no worksheets.
        let is_of_workbook = |part: &String| {
            part.starts_with("xl/")
                || self
                    .mentions("[content_types].xml", &["spreadsheetml.worksheet", "ms-excel.worksheet", "sheet.main"])
        };
        let named = self.relationships("").unwrap_or_default().into_values().filter(|it| it.kind == "officeDocument");
        let named = named.map(|it| it.target).min().filter(is_of_workbook);
        let usual = ["xl/workbook.xml", "xl/workbook.bin"].map(str::to_owned);
        let main = named.into_iter().chain(usual).find(|part| self.has(part));
        self.allowance.check()?;
        Ok(main.map(|part| (if part.ends_with(".bin") { WorkbookKind::Xlsb } else { WorkbookKind::Xlsx }, part)))
    }

    fn relationships(&self, source: &str) -> Result<HashMap<String, Relationship>, Error> {
        let (folder, name) = source.rsplit_once('/').unwrap_or(("", source));
        let list = resolve("", &format!("{folder}/_rels/{name}.rels"));
        let mut by_id = HashMap::new();
        if self.has(&list) {
            let text = self.text(&list)?;
            let (mut markup, root) = Markup::open(&text)?;
            while let Some(element) = markup.element_in(&root)? {
                let [id, kind, target] = ["Id", "Type", "Target"].map(|name| element.get(name).unwrap_or_default());
                let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                // Some writers give the whole path without its leading slash.
                let whole = resolve("", &target);
                let target = Some(resolve(source, &target)).filter(|part| self.has(part)).unwrap_or(whole);
                by_id.insert(id.into_owned(), Relationship { kind, target });
            }
        }
        Ok(by_id)
    }

    pub fn related<'p>(&'p self, main: &'p str) -> Result<Related<'p>, Error> {
        let by_id = self.relationships(main)?;
        let targets = by_id.values().map(|it| it.target.clone()).collect();
        Ok(Related { package: self, main, by_id, targets })
    }
}

impl Related<'_> {
    /// A part that has its usual name, and that no relationship claims.
    fn unclaimed(&self, stem: &str) -> Option<String> {
        let ending = if self.main.ends_with(".bin") { "bin" } else { "xml" };
        Some(resolve(self.main, &format!("{stem}.{ending}")))
            .filter(|it| self.package.has(it) && !self.targets.contains(it))
    }

    /// The part of which a workbook has at most one: `styles` or `sharedStrings`.
    pub fn single(&self, kind: &str) -> Option<String> {
        let named = self.by_id.values().filter(|it| it.kind == kind && self.package.has(&it.target));
        named.map(|it| it.target.clone()).min().or_else(|| self.unclaimed(kind))
    }

    /// The part with the cells of the sheet at an index. A chart has none, and nor has an old macro module.
    pub fn sheet(&self, index: usize, id: &str, name: &str) -> Result<Option<String>, Error> {
        match self.by_id.get(id) {
            None => Ok(self.unclaimed(&format!("worksheets/sheet{}", index + 1))),
            Some(it) if matches!(&*it.kind, "chartsheet" | "dialogsheet" | "xlMacrosheet" | "xlIntlMacrosheet") => {
                Ok(None)
            }
            Some(it) if self.package.has(&it.target) => Ok(Some(it.target.clone())),
            Some(_) => Err(Error::new(format!("the workbook lists the sheet `{name}`, but does not hold its cells"))
                .with_help(HOW_TO_SAVE)),
        }
    }
}
