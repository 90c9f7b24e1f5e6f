//! What a document is checked against: the nearest `plcs.toml`, loaded again when one of its files changes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::api::config::Config;
use crate::api::{Checker, contained};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::{Baseline, Report};
use crate::source::Source;

/// Makes the settings from the configuration that was found, if any.
pub type Configure<'a> = &'a dyn Fn(Option<PathBuf>) -> Result<Config, Error>;

pub struct Project {
    pub checker: Checker,
    config: Config,
    baseline: Option<Baseline>,
}

impl Project {
    fn load(config: Config) -> Result<Self, Error> {
        let baseline = config.baseline.as_deref().map(Baseline::load).transpose()?;
        let mut checker = config.checker()?;
        checker.engine.names_users = baseline.as_ref().map(Baseline::named_users).unwrap_or_default();
        Ok(Self { checker, config, baseline })
    }

    /// What `plcs check` would say of the text, if it were the file at `path`.
    pub fn check(&self, source: &Source, path: Option<&Path>) -> Result<Report, Error> {
        if path.is_some_and(|path| self.excludes(&paths::resolved(path))) {
            return Ok(Report::default());
        }
        let mut report = self.checker.report_on(source, contained(|| self.checker.engine.check(source))?);
        report.files.iter_mut().for_each(|file| file.origin = path.map(Path::to_owned));
        if let Some(baseline) = self.baseline.clone() {
            baseline.apply(&mut report);
        }
        Ok(report)
    }

    fn excludes(&self, path: &Path) -> bool {
        let patterns = self.config.exclude.as_ref().filter(|patterns| path.starts_with(patterns.path()));
        patterns.is_some_and(|patterns| patterns.matched_path_or_any_parents(path, false).is_ignore())
    }
}

/// The time and size of each file that a project was read from.
type Stamp = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

pub struct Projects<'a> {
    configure: Configure<'a>,
    /// By the path of their configuration. One that cannot be loaded is tried anew each time.
    loaded: HashMap<Option<PathBuf>, (Rc<Project>, Stamp)>,
}

impl<'a> Projects<'a> {
    pub fn new(configure: Configure<'a>) -> Self {
        Self { configure, loaded: HashMap::new() }
    }

    pub fn for_folder(&mut self, folder: &Path) -> Result<Rc<Project>, Error> {
        let found = Config::find(folder);
        if let Some((project, _)) = self.loaded.get(&found).filter(|(project, was)| stamp(&project.config) == *was) {
            return Ok(Rc::clone(project));
        }
        let config = (self.configure)(found.clone())?;
        let stamp = stamp(&config);
        let project = Rc::new(contained(|| Project::load(config))?);
        self.loaded.insert(found, (Rc::clone(&project), stamp));
        Ok(project)
    }
}

fn stamp(config: &Config) -> Stamp {
    let inputs = config.inputs().chain(&config.baseline);
    let files =
        inputs.flat_map(|path| ignore::WalkBuilder::new(path).standard_filters(false).follow_links(true).build());
    let state = |path: &Path| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
    files.flatten().map(|file| (file.path().to_owned(), state(file.path()))).collect()
}
