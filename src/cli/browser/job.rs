//! What a page is sent and what it answers. `js/src/viewer/job.js` is the other end.

use glsl_multiview::manifest::Entry;
use glsl_multiview::project::{Geometry, Numbers, UniformValue};
use serde::{Deserialize, Serialize};

/// One vertex and one fragment shader, before and after conversion.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Job {
    pub name: String,
    pub views: u8,
    pub vertex: StageTexts,
    pub fragment: StageTexts,
    pub settings: JobSettings,
}

/// One shader, with its includes inlined.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct StageTexts {
    pub name: String,
    pub original: String,
    pub converted: String,
    pub defines: Vec<(String, String)>,
    pub entry: Entry,
}

/// The `[verify]` tables of both stages, and the flags.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct JobSettings {
    pub per_view: Vec<String>,
    pub geometry: Option<Geometry>,
    pub attributes: Vec<(String, Vec<Numbers>)>,
    pub uniforms: Vec<(String, UniformValue)>,
    pub textures: Vec<(String, JobTexture)>,
    pub tolerance: u8,
}

impl JobSettings {
    /// Each attribute and uniform that the user named.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        let attributes = self.attributes.iter().map(|(name, _)| name);
        let uniforms = self.uniforms.iter().map(|(name, _)| name);
        self.per_view.iter().chain(attributes).chain(uniforms).chain(self.textures.iter().map(|(name, _)| name))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum JobTexture {
    /// Served as `images/<index>`, so that no path of the user's disk is ever in a URL.
    Image(usize),
    Color([f64; 4]),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Status {
    /// Both sides drew, and not the same.
    Different,
    /// The conversion does not compile, link or draw.
    Failed,
    /// There is no conversion.
    Refused,
    /// Nothing was shown either way.
    Inconclusive,
    Passed,
}

impl Status {
    pub const ALL: [Self; 5] = [Self::Passed, Self::Different, Self::Failed, Self::Refused, Self::Inconclusive];

    pub fn name(self) -> &'static str {
        match self {
            Self::Different => "different",
            Self::Failed => "failed",
            Self::Refused => "refused",
            Self::Inconclusive => "inconclusive",
            Self::Passed => "passed",
        }
    }
}

/// What came of one pair. It may come from the network, so its strings can hold anything.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub status: Status,
    /// A stable name for the cause, unless it passed.
    pub reason: Option<String>,
    pub message: Option<String>,
    /// The compiler's or the linker's words.
    pub log: Option<String>,
    #[serde(default)]
    pub images: Vec<Measure>,
    /// The original's active attributes and uniforms.
    #[serde(default, skip_serializing)]
    pub inputs: Vec<String>,
}

impl Finding {
    /// For a pair that no page compared.
    pub fn new(status: Status, reason: &str, message: impl Into<String>) -> Self {
        let (reason, message) = (Some(reason.to_owned()), Some(message.into()));
        Self { status, reason, message, log: None, images: Vec::new(), inputs: Vec::new() }
    }
}

/// One attachment of one view.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    pub view: u8,
    pub attachment: String,
    pub drawn: u32,
    pub different: u32,
    pub largest: u32,
    pub matches: bool,
    #[serde(skip_serializing)]
    pub pictures: Option<Pictures>,
}

/// PNG data URLs.
#[derive(Debug, Clone, PartialEq, Deserialize)]
pub struct Pictures {
    pub original: String,
    pub converted: String,
    pub difference: String,
}
