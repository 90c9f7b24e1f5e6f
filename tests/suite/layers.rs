//! Holds the modules of `src/` to their order: each may use only those before it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::in_repository;

/// The modules of one level may not use each other either.
const LEVELS: &[&[&str]] = &[
    &["base"],
    &["finding"],
    &["source"],
    &["step"],
    &["rdl"],
    &["template"],
    &["record"],
    &["table"],
    &["check"],
    &["delivery"],
    &["database"],
    &["report"],
    &["api"],
    &["lsp", "page", "fuzz"],
    &["cli"],
];

/// Returns a module's file and the files of its submodules, each with its code. Comments and tests are left out.
fn code_of(module: &Path) -> Vec<(PathBuf, String)> {
    let file = [module.with_extension("rs"), module.join("mod.rs")].into_iter().find(|file| file.is_file()).unwrap();
    let text = fs::read_to_string(&file).unwrap();
    let (mut files, mut code) = (Vec::new(), String::new());
    let mut lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    while let Some(line) = lines.next() {
        if line == "#[cfg(test)]" {
            // An item ends on the first line that is not indented and closes it.
            lines.find(|line| !line.starts_with(' ') && line.ends_with([';', '}']));
        } else if let [.., "mod", inner] = line.split(' ').collect::<Vec<_>>()[..]
            && let Some(inner) = inner.strip_suffix(';')
        {
            files.extend(code_of(&module.join(inner)));
        } else {
            code.extend([line, "\n"]);
        }
    }
    files.push((file, code));
    files
}

#[test]
fn each_module_uses_only_those_before_it() {
    let level_of = |name: &str| LEVELS.iter().position(|level| level.contains(&name));
    let (mut uses, mut faults) = (0, Vec::new());
    for entry in fs::read_dir(in_repository("src")).unwrap() {
        let module = entry.unwrap().path().with_extension("");
        let name = module.file_name().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&name) {
            continue;
        }
        let level = level_of(name).unwrap_or_else(|| panic!("{name} has no place in LEVELS"));
        for (file, code) in code_of(&module) {
            for rest in code.split("crate::").skip(1) {
                let used = rest.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap();
                uses += 1;
                if used != name && level_of(used).is_none_or(|other| other >= level) {
                    faults.push(format!("{} uses crate::{used}", file.display()));
                }
            }
        }
    }
    assert!(uses > 1000, "only {uses} paths were read");
    assert!(faults.is_empty(), "{faults:#?}");
}
