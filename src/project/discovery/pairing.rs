//! Which shaders are linked with each other, judged by their names alone.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::Path;

use heck::ToSnakeCase;
use rustc_hash::FxHashMap;

use crate::Stage;
use crate::project::File;
use crate::project::config::choices::Choices;
use crate::project::disk::folder_of;

/// More linked shaders than this are converted pair by pair, so that the work still spreads over threads.
const MAX_LINKED: usize = 16;

/// Files that are converted together: linked shaders, or one file alone.
#[derive(Debug, Clone)]
pub struct Program {
    pub(in crate::project) files: Vec<usize>,
    /// Of `files`, those whose output comes from another program.
    pub(in crate::project) borrowed: Vec<usize>,
    /// Vertex and fragment shader.
    pub(in crate::project) pairs: Vec<(usize, usize)>,
}

/// Words that may stand beside the stage in a folder's name.
const FOLDER_WORDS: &[&str] = &["shader", "glsl", "src", "source", "program", "stage"];

/// The stage of a folder such as `vertex/`, `frags/` or `fragmentShaders/`.
pub(in crate::project) fn stage_of_folder(folder: &Path) -> Option<Stage> {
    let name = folder.file_name()?.to_str()?.to_snake_case();
    let singular = |word| if matches!(word, "vs" | "fs") { word } else { str::trim_end_matches(word, 's') };
    let mut words = name.split('_').map(singular).filter(|word| !FOLDER_WORDS.contains(word));
    Stage::from_file_name(words.next().filter(|_| words.next().is_none())?)
}

/// The stage that the user, the file's name or its folder's gives.
pub(in crate::project) fn named_stage(file: &File, choices: &Choices) -> Option<Stage> {
    choices
        .stage_of(file)
        .or_else(|| Stage::from_file_name(&file.name))
        .or_else(|| stage_of_folder(folder_of(&file.location)))
}

/// The folder in which a shader looks for its other stage: `vertex/lit.glsl` pairs with `fragment/lit.glsl`.
pub(in crate::project) fn program_folder(location: &Path) -> &Path {
    let folder = folder_of(location);
    if stage_of_folder(folder).is_some() { folder_of(folder) } else { folder }
}

struct Named<'a> {
    index: usize,
    stage: Stage,
    /// The name without its extension.
    stem: &'a str,
    /// The name's words, but for those that give the stage.
    words: String,
}

/// Adds to the configured pairs those that the names imply.
pub(in crate::project) fn find_pairs(
    files: &[File],
    mut pairs: Vec<(usize, usize)>,
    choices: &Choices,
) -> Vec<(usize, usize)> {
    let mut is_paired: Vec<bool> = files.iter().map(|file| file.paired_as.is_some()).collect();
    let folders = by_folder(files, choices);
    // Folders that hold one stage alone, by their parent.
    let mut siblings: FxHashMap<&Path, Vec<&Named>> = FxHashMap::default();
    for (folder, shaders) in &folders {
        if shaders.iter().all(|shader| shader.stage == shaders[0].stage) {
            siblings.entry(folder_of(folder)).or_default().extend(shaders);
            continue;
        }
        let shaders = &Vec::from_iter(shaders);
        pair_by(shaders, |shader| shader.stem, &mut is_paired, &mut pairs);
        pair_by(shaders, |shader| shader.words.as_str(), &mut is_paired, &mut pairs);

        let (vertices, fragments): (Vec<_>, Vec<_>) =
            shaders.iter().copied().partition(|shader| shader.stage == Stage::Vertex);
        if vertices.len() == 1 || fragments.len() == 1 {
            let is_single_view = |index: usize| choices.options_of(&files[index]).single_view;
            let (vertex_is_shared, fragment_is_shared) = (vertices.len() == 1, fragments.len() == 1);
            pairs.extend(all_pairs(&vertices, &fragments).filter(|&(vertex, fragment)| {
                let is_needed =
                    (vertex_is_shared && !is_paired[fragment]) || (fragment_is_shared && !is_paired[vertex]);
                // A guess must not tie a shadow pass to a shader that draws both eyes.
                is_needed && (shaders.len() == 2 || is_single_view(vertex) == is_single_view(fragment))
            }));
        }
    }
    for shaders in siblings.values() {
        pair_by(shaders, |shader| shader.words.as_str(), &mut is_paired, &mut pairs);
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

fn by_folder<'a>(files: &'a [File], choices: &Choices) -> FxHashMap<&'a Path, Vec<Named<'a>>> {
    let mut folders: FxHashMap<&Path, Vec<Named>> = FxHashMap::default();
    let mut last_folder = (Path::new(""), None);
    for (index, file) in files.iter().enumerate().filter(|(_, file)| !file.is_host) {
        let folder = folder_of(&file.location);
        if folder.as_os_str() != last_folder.0.as_os_str() {
            last_folder = (folder, stage_of_folder(folder));
        }
        let stem = file.location.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        let (named_stage, words) = Stage::split_file_name(&file.name).unzip();
        let Some(stage) = choices.stage_of(file).or(named_stage).or(last_folder.1) else { continue };
        let folder = if last_folder.1.is_some() { folder_of(folder) } else { folder };
        let words = words.unwrap_or_else(|| stem.to_lowercase());
        folders.entry(folder).or_default().push(Named { index, stage, stem, words });
    }
    folders
}

/// Pairs the shaders that are still alone and have the same key.
fn pair_by<'a, K: Hash + Eq>(
    shaders: &[&'a Named],
    key: impl Fn(&'a Named) -> K,
    is_paired: &mut [bool],
    pairs: &mut Vec<(usize, usize)>,
) {
    let mut alike: FxHashMap<K, [Vec<&Named>; 2]> = FxHashMap::default();
    for &shader in shaders.iter().filter(|shader| !is_paired[shader.index]) {
        alike.entry(key(shader)).or_default()[usize::from(shader.stage == Stage::Fragment)].push(shader);
    }
    for [vertices, fragments] in alike.values().filter(|[a, b]| a.len() * b.len() <= MAX_LINKED) {
        for (vertex, fragment) in all_pairs(vertices, fragments) {
            (is_paired[vertex], is_paired[fragment]) = (true, true);
            pairs.push((vertex, fragment));
        }
    }
}

fn all_pairs(vertices: &[&Named], fragments: &[&Named]) -> impl Iterator<Item = (usize, usize)> {
    vertices.iter().flat_map(move |vertex| fragments.iter().map(move |fragment| (vertex.index, fragment.index)))
}

/// Groups the files for which `takes_part` holds into programs, in the order of their first files.
pub(in crate::project) fn link(
    count: usize,
    pairs: &[(usize, usize)],
    takes_part: impl Fn(usize) -> bool,
) -> Vec<Program> {
    let mut leaders: Vec<usize> = (0..count).collect();
    for &(vertex, fragment) in pairs {
        let (a, b) = (leader(&mut leaders, vertex), leader(&mut leaders, fragment));
        leaders[a.max(b)] = a.min(b);
    }
    let mut programs: BTreeMap<usize, Program> = BTreeMap::new();
    for index in (0..count).filter(|&index| takes_part(index)) {
        let empty = || Program { files: Vec::new(), borrowed: Vec::new(), pairs: Vec::new() };
        programs.entry(leader(&mut leaders, index)).or_insert_with(empty).files.push(index);
    }
    for &pair in pairs {
        programs.entry(leader(&mut leaders, pair.0)).and_modify(|program| program.pairs.push(pair));
    }
    programs.into_values().collect()
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

impl Program {
    /// Itself, or its pairs one by one when it is too large. A file's output then comes from its first pair.
    pub(in crate::project) fn in_small_parts(self) -> Vec<Self> {
        if self.files.len() <= MAX_LINKED {
            return vec![self];
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let part = |pair: (usize, usize)| {
            let files = vec![pair.0, pair.1];
            let borrowed = files.iter().copied().filter(|&file| !seen.insert(file)).collect();
            Self { files, borrowed, pairs: vec![pair] }
        };
        self.pairs.into_iter().map(part).collect()
    }
}
