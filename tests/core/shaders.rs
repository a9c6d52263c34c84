//! The shaders that tests start from, and short ways to convert them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glsl_multiview::manifest::Entry;
use glsl_multiview::{Conversion, Includes, Options, Shader, Source, convert, convert_program};

/// Texts by file name.
#[derive(Debug, Clone, Default)]
pub struct Files(pub BTreeMap<String, String>);

impl Files {
    pub fn of(files: &[(&str, &str)]) -> Self {
        Self(files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect())
    }

    pub fn read(folder: &Path) -> Self {
        let entries = walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap);
        let shaders = entries.filter(|entry| entry.path().extension().is_some_and(|it| it == "vert" || it == "frag"));
        let named = |entry: walkdir::DirEntry| {
            let name = entry.path().strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
            (name, String::from_utf8_lossy(&std::fs::read(entry.path()).unwrap()).into_owned())
        };
        Self(shaders.map(named).collect())
    }

    pub fn write(&self, folder: &Path) {
        for (name, text) in &self.0 {
            std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.join(name), text).unwrap();
        }
    }

    pub fn stems(&self) -> impl Iterator<Item = &str> {
        self.0.keys().filter_map(|name| name.strip_suffix(".vert"))
    }

    pub fn convert(&self, names: &[&str], options: &Options) -> Vec<Conversion> {
        let shader = |name: &&str| Shader::new(Source::new(*name, &self.0[*name]), options.clone());
        convert_program(&names.iter().map(shader).collect::<Vec<_>>(), self)
    }

    pub fn convert_pair(&self, stem: &str, options: &Options) -> Vec<Conversion> {
        self.convert(&[&format!("{stem}.vert"), &format!("{stem}.frag")], options)
    }

    /// Every pair and what it includes, converted.
    pub fn converted(&self, options: &Options) -> Self {
        let mut converted = Self::default();
        for stem in self.stems() {
            for (conversion, extension) in self.convert_pair(stem, options).iter().zip(["vert", "frag"]) {
                converted.0.insert(format!("{stem}.{extension}"), text(conversion).to_owned());
                let chunks = &conversion.output.as_ref().unwrap().chunks;
                converted.0.extend(chunks.iter().map(|chunk| (chunk.source.name.clone(), chunk.text.clone())));
            }
        }
        converted
    }
}

impl Includes for Files {
    fn resolve(&self, _: &Source, path: &str, _: bool) -> Result<Arc<Source>, String> {
        self.0.get(path).map(|text| Source::new(path, text)).ok_or_else(|| "there is no such file".to_owned())
    }
}

pub fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn fixtures() -> Files {
    Files::read(&project_path("fixtures"))
}

pub fn hard_shaders() -> Files {
    listed(include_str!("hard_shaders.txt"))
}

pub fn eye_texture_shaders() -> Files {
    listed(include_str!("eye_textures.txt"))
}

/// The files of a text in which `=== name` starts each. One with no other stage gets a plain one.
fn listed(text: &str) -> Files {
    const VERTEX: &str = "attribute vec4 position;\nattribute vec2 texCoord;\nuniform mat4 mvp;\nvarying vec2 vUv;\n\
                          void main() { vUv = texCoord; gl_Position = mvp * position; }\n";
    const FRAGMENT: &str =
        "precision mediump float;\nvarying vec2 vUv;\nvoid main() { gl_FragColor = vec4(vUv, 0.5, 1.0); }\n";
    let sections = text.split("\n=== ").skip(1);
    let listed: Vec<_> = sections.map(|section| section.split_once('\n').unwrap()).collect();
    let mut files = Files::of(&listed);
    for (stem, _) in
        listed.iter().filter_map(|(name, _)| name.rsplit_once('.')).filter(|(_, extension)| *extension != "glsl")
    {
        files.0.entry(format!("{stem}.vert")).or_insert(VERTEX.to_owned());
        files.0.entry(format!("{stem}.frag")).or_insert(FRAGMENT.to_owned());
    }
    files
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn defining(defines: &[&str]) -> Options {
    options(|options| options.defines = defines.iter().map(|define| define.parse().unwrap()).collect())
}

pub fn vertex(text: &str) -> Conversion {
    convert("a.vert", text, &Options::default())
}

pub fn fragment(text: &str) -> Conversion {
    convert("a.frag", text, &Options::default())
}

#[track_caller]
pub fn text(conversion: &Conversion) -> &str {
    &conversion.output.as_ref().unwrap_or_else(|| panic!("refused: {:#?}", messages(conversion))).text
}

#[track_caller]
pub fn entry(conversion: &Conversion) -> &Entry {
    text(conversion);
    conversion.output.as_ref().unwrap().entry.as_ref().unwrap()
}

/// Each diagnostic as `code file:line:column: message`.
pub fn messages(conversion: &Conversion) -> Vec<String> {
    conversion.diagnostics.iter().map(|diagnostic| format!("{} {diagnostic}", diagnostic.code.name())).collect()
}

#[track_caller]
pub fn assert_refused(conversion: &Conversion, start: &str) {
    assert!(conversion.output.is_none(), "not refused: {start}");
    assert!(
        messages(conversion).iter().any(|message| message.starts_with(start)),
        "{start}: {:#?}",
        messages(conversion)
    );
}
