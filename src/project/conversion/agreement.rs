//! One conversion for each file that several programs use.
//!
//! An included file is written once, so its includers must split the same uniforms in it. The same
//! goes for a shader that is in several programs because its group was too large for one.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::inline::InlineShader;
use crate::manifest::Entry;
use crate::project::{ConvertedHost, Program, Project, parallel};
use crate::source::Place;
use crate::{Chunk, Code, Conversion, Diagnostic, Options, Output, Shader, Sharing, Source, convert_program};

#[derive(Debug, Default)]
pub(in crate::project) struct Agreement {
    /// By source name: the uniforms that some program splits in that file.
    split: BTreeMap<String, BTreeSet<String>>,
    /// By source name: the conversion of an included file that is written.
    chosen: FxHashMap<String, Version>,
}

#[derive(Debug)]
struct Version {
    includer: String,
    /// The includer has no `main`, and so no say against a shader.
    from_part: bool,
    text: String,
}

struct Trial {
    file: usize,
    entry: Option<Entry>,
    chunks: Vec<Chunk>,
}

/// What one shader needs of one file.
struct Need {
    file: String,
    split: Vec<String>,
    /// The includer, whether that is a part, and a hash of the text that it needs.
    as_chunk: Option<(usize, bool, u64)>,
}

impl Agreement {
    pub fn split_in(&self, name: &str) -> impl Iterator<Item = &String> {
        self.split.get(name).into_iter().flatten()
    }

    /// Refuses a shader that needs another text of an included file than the one that is written.
    pub fn enforce(&self, shader: &Shader, conversion: &mut Conversion) {
        let Some(output) = &mut conversion.output else { return };
        if output.entry.is_none() {
            for chunk in &mut output.chunks {
                if let Some(chosen) = self.rival(chunk) {
                    chunk.text.clone_from(&chosen.text);
                }
            }
        } else if let Some((chunk, chosen)) = output.chunks.iter().find_map(|chunk| Some((chunk, self.rival(chunk)?))) {
            conversion.diagnostics.push(conflict(&shader.source.name, chunk, chosen));
            conversion.output = None;
        }
    }

    /// The same for the shaders inside a JS or HTML file.
    pub fn enforce_in_host(&self, host: &mut ConvertedHost) {
        let mut chunks = host.conversion.shaders.iter().flat_map(|shader| &shader.chunks);
        if let Some(error) = chunks.find_map(|chunk| Some(conflict(&host.source.name, chunk, self.rival(chunk)?))) {
            host.conversion.diagnostics.push(error);
            host.saved_as = None;
        }
    }

    fn rival(&self, chunk: &Chunk) -> Option<&Version> {
        self.chosen.get(&chunk.source.name).filter(|chosen| chosen.text != chunk.text)
    }
}

impl Project {
    pub(in crate::project) fn agree(&self) -> Agreement {
        let sharing = self.programs_that_share();
        let mut agreement = Agreement::default();
        loop {
            let needs: Vec<Vec<Need>> = parallel::map(&sharing, |program| self.needs_of(program, &agreement));
            let (mut grew, disputed) = (false, disputed_files(&needs));
            for need in needs.iter().flatten().filter(|need| disputed.contains(&need.file)) {
                let union = agreement.split.entry(need.file.clone()).or_default();
                need.split.iter().for_each(|name| grew |= union.insert(name.clone()));
            }
            if !grew {
                agreement.chosen = self.choose(&sharing, &needs, &disputed, &agreement);
                return agreement;
            }
        }
    }

    fn programs_that_share(&self) -> Vec<&Program> {
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        let chunks = |program: &Program| -> Vec<&Arc<Source>> {
            let files = program.files.iter().filter(|&&index| self.writes_chunks_of(index));
            files.flat_map(|&index| &self.surveys[index].included).collect()
        };
        for chunk in self.programs.iter().flat_map(chunks) {
            *uses.entry(&chunk.name).or_default() += 1;
        }
        let all = || self.programs.iter().chain(&self.bystanders);
        let borrowed: BTreeSet<usize> = all().flat_map(|program| program.borrowed.clone()).collect();
        let shares = |program: &&Program| {
            let is_host = self.found.files[program.files[0]].is_host;
            program.files.iter().any(|index| borrowed.contains(index))
                || chunks(program).iter().any(|chunk| is_host || uses[chunk.name.as_str()] > 1)
        };
        let has_a_say = self.bystanders_have_a_say(&borrowed);
        self.programs.iter().chain(self.bystanders.iter().filter(|_| has_a_say)).filter(shares).collect()
    }

    /// Other pairs can only add to what is split in a shader that they share with the inputs. So
    /// one effect among hundreds is converted without the rest when their vertex shader has no more to split.
    fn bystanders_have_a_say(&self, shared: &BTreeSet<usize>) -> bool {
        let has_unsplit_uniform = |&index: &usize| {
            let Ok(source) = self.source_of(index) else { return false };
            let shader = self.shader_of(index, source, &Agreement::default());
            let conversion = convert_program(&[shader], &self.includes(&self.found.files[index])).remove(0);
            conversion.uniforms.iter().any(|uniform| !matches!(uniform.sharing, Sharing::PerView(_)))
        };
        !self.bystanders.is_empty() && shared.iter().any(has_unsplit_uniform)
    }

    fn writes_chunks_of(&self, index: usize) -> bool {
        !self.expand_includes && self.found.files[index].is_input
    }

    /// Converts a program to see what it needs. The check changes no text, so this goes without.
    fn trial(&self, program: &Program, agreement: &Agreement) -> Vec<Trial> {
        let unchecked = |options: &mut Options| (options.validate, options.strict) = (false, false);
        let first = &self.found.files[program.files[0]];
        if first.is_host {
            let mut options = self.options(first);
            unchecked(&mut options);
            let shaders = self.convert_host(first, &options).conversion.shaders.into_iter();
            let trial =
                |shader: InlineShader| Trial { file: program.files[0], entry: shader.entry, chunks: shader.chunks };
            return shaders.map(trial).collect();
        }
        let readable = program.files.iter().filter_map(|&index| Some((index, self.source_of(index).ok()?)));
        let (files, mut shaders): (Vec<_>, Vec<_>) =
            readable.map(|(index, source)| (index, self.shader_of(index, source, agreement))).unzip();
        shaders.iter_mut().for_each(|shader| unchecked(&mut shader.options));
        let outputs = convert_program(&shaders, &self.includes(first)).into_iter().map(|conversion| conversion.output);
        let trial =
            |(file, output): (usize, Option<Output>)| output.map(|o| Trial { file, entry: o.entry, chunks: o.chunks });
        files.into_iter().zip(outputs).filter_map(trial).collect()
    }

    fn needs_of(&self, program: &Program, agreement: &Agreement) -> Vec<Need> {
        let mut needs = Vec::new();
        for Trial { file, entry, chunks } in self.trial(program, agreement) {
            let is_part = entry.is_none();
            let split = entry.into_iter().flat_map(|entry| entry.per_view).map(|uniform| uniform.name).collect();
            if !self.found.files[file].is_host {
                needs.push(Need { file: self.source_name(file), split, as_chunk: None });
            }
            for chunk in chunks.into_iter().filter(|_| self.writes_chunks_of(file)) {
                let mut hasher = DefaultHasher::new();
                chunk.text.hash(&mut hasher);
                let as_chunk = Some((file, is_part, hasher.finish()));
                needs.push(Need { file: chunk.source.name.clone(), split: chunk.split, as_chunk });
            }
        }
        needs
    }

    /// Gives each disputed file the text that its first includer needs.
    fn choose(
        &self,
        programs: &[&Program],
        needs: &[Vec<Need>],
        disputed: &BTreeSet<&String>,
        agreement: &Agreement,
    ) -> FxHashMap<String, Version> {
        let mut chosen: FxHashMap<String, Version> = FxHashMap::default();
        for (program, need) in programs.iter().zip(needs).flat_map(|(p, needs)| needs.iter().map(move |need| (p, need)))
        {
            let Some((includer, from_part, _)) = need.as_chunk.filter(|_| disputed.contains(&need.file)) else {
                continue;
            };
            if chosen.get(&need.file).is_some_and(|earlier| from_part || !earlier.from_part) {
                continue;
            }
            let trials = self.trial(program, agreement).into_iter().filter(|trial| trial.file == includer);
            let mut chunks = trials.flat_map(|trial| trial.chunks);
            if let Some(Chunk { text, .. }) = chunks.find(|chunk| chunk.source.name == need.file) {
                chosen.insert(need.file.clone(), Version { includer: self.source_name(includer), from_part, text });
            }
        }
        chosen
    }
}

fn disputed_files(needs: &[Vec<Need>]) -> BTreeSet<&String> {
    let mut first = FxHashMap::default();
    let differs = |need: &&Need| {
        let wish = (need.split.clone(), need.as_chunk.map(|(_, _, hash)| hash));
        *first.entry(need.file.clone()).or_insert_with(|| wish.clone()) != wish
    };
    needs.iter().flatten().filter(differs).map(|need| &need.file).collect()
}

fn conflict(includer: &str, chunk: &Chunk, chosen: &Version) -> Diagnostic {
    let (ours, theirs) = chunk.text.lines().zip(chosen.text.lines()).find(|(a, b)| a != b).unwrap_or_default();
    let message = format!("{includer} and {} need different conversions of {}", chosen.includer, chunk.source.name);
    let help = format!(
        "one needs `{}` and the other `{}`. Give each its own copy of the file, or pass --expand-includes",
        ours.trim(),
        theirs.trim()
    );
    let place = Place::new(&chunk.source, disputed_line(&chunk.source.text, &chunk.text, &chosen.text));
    Diagnostic::error(Code::ChunkConflict, message).at(place).with_help(help)
}

/// The line of `source` behind the first line in which two of its conversions differ.
fn disputed_line(source: &str, ours: &str, theirs: &str) -> std::ops::Range<usize> {
    let converted = ours.lines().zip(theirs.lines()).take_while(|(a, b)| a == b).count();
    let diff = similar::TextDiff::configure().timeout(std::time::Duration::from_secs(1)).diff_lines(source, ours);
    let line = diff.ops().iter().find(|op| op.new_range().contains(&converted)).map_or(0, |op| {
        let within = (converted - op.new_range().start).min(op.old_range().len().saturating_sub(1));
        op.old_range().start + within
    });
    let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
    start..start + source[start..].lines().next().map_or(0, str::len)
}
