//! Runs the commands that the README and the pages under `docs/` show, each page's in their order.
//!
//! A command must not end in exit 2, and must end as a comment `# exits N` says. In a `console` block, it must also
//! print what follows it, where `…` stands for any text.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Project, in_repository};

/// The files that the pages take a reader to have, each with the command that makes one.
const STAND_INS: &[(&str, &str)] = &[
    ("march.stp", "cp examples/march.stp ."),
    ("march.xlsx", "plcs list examples/sorties.csv --zone Europe/London -o march.xlsx"),
    ("april.xlsx", "plcs list examples/sorties.csv --zone Europe/London -o april.xlsx"),
    ("march.zip", "gzip <examples/valid.stp >march.zip"),
    ("accepted/", "mkdir accepted && cp examples/valid.stp accepted"),
    ("sent/", "mkdir sent && cp march.stp sent"),
    ("data/", "mkdir data && cp examples/march.stp data"),
    ("long_form.exp", "echo 'SCHEMA depot; END_SCHEMA;' >long_form.exp"),
];

struct Shown {
    command: String,
    output: Option<String>,
}

fn commands(page: &str) -> Vec<Shown> {
    let is_ours = |line: &&str| ["plcs ", "cd ", "cargo run --release -- "].iter().any(|it| line.starts_with(it));
    let mut shown = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(lines) = block.strip_prefix("sh\n") {
            shown.extend(lines.lines().filter(is_ours).map(|line| Shown { command: line.to_owned(), output: None }));
        } else if let Some(session) = block.strip_prefix("console") {
            let each = session.split("\n$ ").skip(1).map(|it| it.split_once('\n').unwrap_or((it, "")));
            shown.extend(each.map(|(command, output)| Shown { command: command.into(), output: Some(output.into()) }));
        }
    }
    shown
}

fn shell(folder: &Path, command: &str) -> (i32, String) {
    let ours = Path::new(env!("CARGO_BIN_EXE_plcs")).parent().unwrap();
    let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder).env_clear().env("PATH", path);
    let output = shell.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

/// A page breaks long lines where it likes, so only the words count.
fn is_like(printed: &str, shown: &str) -> bool {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let pattern: Vec<String> = shown.split('…').map(|part| regex_lite::escape(&words(part))).collect();
    regex_lite::Regex::new(&format!("^{}$", pattern.join(".*"))).unwrap().is_match(&words(printed))
}

/// Returns the number of commands.
fn follow(page: &Path) -> usize {
    let project = Project::new();
    let mut folder = project.path("");
    assert_eq!(shell(&folder, &format!("cp -R '{}' .", in_repository("examples").display())).0, 0);
    let shown = commands(&fs::read_to_string(page).unwrap());
    for Shown { command, output } in &shown {
        if let Some(inner) = command.strip_prefix("cd ") {
            folder.push(inner);
            continue;
        }
        let command = command.replace("cargo run --release --", "plcs");
        let blank = command.strip_prefix("plcs new ");
        let is_read = |name: &str| command.contains(&format!(" {name}")) && !command.contains(&format!("-o {name}"));
        for (name, making) in STAND_INS.iter().filter(|(name, _)| is_read(name) && blank.is_none()) {
            assert!(folder.join(name).exists() || shell(&folder, making).0 == 0, "{making}");
        }
        let (status, printed) = shell(&folder, &command);
        let due = command.split_once("# exits ").map(|(_, rest)| rest[..1].parse().unwrap());
        let context = format!("{}: {command}\n{printed}", page.display());
        assert!(due.map_or(status < 2, |due: i32| status == due), "exit {status} in {context}");
        assert!(output.as_ref().is_none_or(|output| is_like(&printed, output)), "{context}");
        // The reader fills it in.
        blank.into_iter().for_each(|name| fs::remove_file(folder.join(name)).unwrap());
    }
    shown.len()
}

#[test]
fn the_commands_of_each_page_work_as_it_says() {
    let pages = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([in_repository("README.md")]);
    assert!(pages.map(|page| follow(&page)).sum::<usize>() > 25);
}

#[test]
fn every_page_is_in_the_readme_and_every_link_leads_somewhere() {
    let readme = fs::read_to_string(in_repository("README.md")).unwrap();
    let mut pages = ["README.md", "ARCHITECTURE.md", "CONTRIBUTING.md"].map(in_repository).to_vec();
    for entry in fs::read_dir(in_repository("docs")).unwrap().map(Result::unwrap) {
        assert!(readme.contains(&format!("(docs/{}", entry.file_name().display())), "{entry:?}");
        pages.extend(Some(entry.path()).filter(|path| path.extension().is_some_and(|it| it == "md")));
    }
    let anchor = |heading: &str| {
        let kept =
            heading.trim_start_matches('#').trim().chars().filter(|it| it.is_alphanumeric() || " -_".contains(*it));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter_map(|it| it.split(')').next()).filter(|it| !it.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                || fs::read_to_string(&target).unwrap().lines().any(|it| it.starts_with('#') && anchor(it) == heading);
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{}: {link}", page.display());
        }
    }
}
