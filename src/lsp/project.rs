//! What a document is checked against: the nearest `plcs.toml`, loaded again when one of its files changes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::api::config::Config;
use crate::api::{Checker, Disk, contained};
use crate::base::error::Error;

/// Makes the settings from the configuration that was found, if any.
pub type Configure<'a> = &'a dyn Fn(Option<PathBuf>) -> Result<Config, Error>;

/// The time and size of each file that a project was read from.
type Stamp = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

pub struct Projects<'a> {
    configure: Configure<'a>,
    /// The checkers, by the path of their configuration. A project that cannot be loaded is tried anew each time.
    loaded: HashMap<Option<PathBuf>, (Rc<Checker>, Stamp)>,
}

impl<'a> Projects<'a> {
    pub fn new(configure: Configure<'a>) -> Self {
        Self { configure, loaded: HashMap::new() }
    }

    pub fn for_folder(&mut self, folder: &Path) -> Result<Rc<Checker>, Error> {
        let found = Config::find(folder);
        if let Some((checker, _)) = self.loaded.get(&found).filter(|(checker, was)| stamp(&checker.config) == *was) {
            return Ok(Rc::clone(checker));
        }
        let config = (self.configure)(found.clone())?;
        let stamp = stamp(&config);
        let checker = Rc::new(contained(|| config.checker_with_baseline(&Disk))?);
        self.loaded.insert(found, (Rc::clone(&checker), stamp));
        Ok(checker)
    }
}

fn stamp(config: &Config) -> Stamp {
    let inputs = config.inputs().chain(&config.baseline);
    let files =
        inputs.flat_map(|path| ignore::WalkBuilder::new(path).standard_filters(false).follow_links(true).build());
    let state = |path: &Path| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
    files.flatten().map(|file| (file.path().to_owned(), state(file.path()))).collect()
}
