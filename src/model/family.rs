//! Models that share a source file, with their published sets.

use super::{Handle, Model, Set};

pub struct Family {
    pub models: &'static [&'static dyn Model],
    /// The TOML text of the sets.
    pub sets: &'static str,
}

impl Family {
    pub fn read(&self) -> Vec<Set> {
        let models: Vec<Handle> = self.models.iter().copied().map(Handle::Compiled).collect();
        Set::all_from_toml(self.sets, &models, &[]).expect("the tests load every built-in set")
    }

    /// The set named `model:set`, for a model that builds on another. Keep it in a `LazyLock`.
    pub fn set(&self, full_name: &str) -> Set {
        let found = self.read().into_iter().find(|set| set.full_name() == full_name);
        found.expect("the tests run every model that builds on another")
    }
}
