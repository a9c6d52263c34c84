//! The pairs as they are now, under ids that change when a pair does.

use std::hash::{DefaultHasher, Hash, Hasher};

use glsl_multiview::Diagnostic;
use serde_json::{Value, json};

use crate::cli::browser::suite::{Pair, Suite};

pub struct Catalogue {
    pub suite: Suite,
    /// Changes when anything does.
    pub revision: String,
    /// One for each pair. A page compares again only the pairs whose id is new.
    ids: Vec<String>,
}

fn digest(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

impl Catalogue {
    pub fn new(suite: Suite) -> Self {
        let images = digest(&suite.images);
        let id = |pair: &Pair| digest((&pair.name, json!(pair.job).to_string(), &images));
        let ids: Vec<_> = suite.pairs.iter().map(id).collect();
        let messages: Vec<_> = suite.diagnostics.iter().map(Diagnostic::to_string).collect();
        Self { revision: digest((&ids, messages)), ids, suite }
    }

    /// For when the files cannot be read at all, as while the config is half edited.
    pub fn broken(error: Diagnostic) -> Self {
        Self::new(Suite { diagnostics: vec![error], ..Suite::default() })
    }

    pub fn pair(&self, id: &str) -> Option<&Pair> {
        self.suite.pairs.get(self.ids.iter().position(|known| known == id)?)
    }

    /// The list that the page shows. A pair that cannot be compared comes with its result.
    pub fn to_json(&self) -> Value {
        let entry = |(pair, id): (&Pair, _)| {
            let result = pair.job.as_ref().err();
            json!({ "id": id, "name": pair.name, "hasJob": result.is_none(), "result": result })
        };
        let error = self.suite.diagnostics.first().filter(|_| self.ids.is_empty()).map(Diagnostic::to_string);
        let pairs = Value::from_iter(self.suite.pairs.iter().zip(&self.ids).map(entry));
        let views = self.suite.pairs.iter().flat_map(|pair| &pair.job).map(|job| job.views).max();
        json!({ "revision": self.revision, "views": views, "pairs": pairs, "error": error })
    }
}
