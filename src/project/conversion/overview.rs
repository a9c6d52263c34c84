//! What only a whole run shows: a stage with no partner, and an app with no camera.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::inline::InlineShader;
use crate::manifest::Entry;
use crate::project::{ConvertedProgram, Project};
use crate::source::{Place, listed};
use crate::{Code, Conversion, Diagnostic, Severity, Sharing, Source, Stage};

const IF_A_LIBRARY: &str = "if a library has it, that one stays ES 1.00 and will not link: give the library your own, or \
     leave both as they are and have auto.js convert them in the page";
const NAME_THE_FILES: &str = "if it is a file of this project, name the two alike, or add a [[pair]] to the config";

/// The shaders met in a run, as far as [`Project::remarks`] needs them.
#[derive(Debug, Default)]
pub struct Overview {
    /// For each stage, whether there is a shader of it.
    stages: [bool; 2],
    /// The shader files with no partner, and the uniforms that each leaves whole.
    unpaired: Vec<(Arc<Source>, Stage, Vec<String>)>,
    /// By stage and name, a uniform that is split, and the first shader in which it is.
    splits: FxHashMap<(Stage, String), String>,
    draws_both_eyes: bool,
    /// Some message speaks of what differs per eye, or says that a shader was not converted.
    has_doubts: bool,
}

impl Overview {
    /// That of one program.
    pub fn of(program: &ConvertedProgram) -> Self {
        let mut this = Self::default();
        for converted in program.shaders.iter().filter(|shader| shader.is_input) {
            let (source, conversion) = (&converted.shader.source, &converted.conversion);
            this.add(&source.name, conversion);
            if let Some(entry) = lone_entry(conversion).filter(|_| !converted.is_paired) {
                let whole = conversion
                    .uniforms
                    .iter()
                    .filter(|it| !entry.single_view && !matches!(it.sharing, Sharing::PerView(_)));
                this.unpaired.push((Arc::clone(source), entry.stage, whole.map(|it| it.name.clone()).collect()));
            }
        }
        for shader in program.host.iter().flat_map(|host| &host.conversion.shaders) {
            this.add(&shader.place.source.name, &shader.alone.1);
        }
        this
    }

    fn add(&mut self, name: &str, conversion: &Conversion) {
        conversion.stage.into_iter().for_each(|stage| self.stages[stage as usize] = true);
        let is_doubt = |it: &Diagnostic| it.severity > Severity::Note && it.code != Code::Renamed;
        self.has_doubts |= conversion.diagnostics.iter().any(is_doubt);
        let Some(entry) = conversion.output.as_ref().and_then(|output| output.entry.as_ref()) else { return };
        self.draws_both_eyes |= entry.stage == Stage::Vertex && !entry.single_view;
        self.splits.extend(entry.per_view.iter().map(|uniform| ((entry.stage, uniform.name.clone()), name.to_owned())));
    }

    /// Adds that of a later program.
    pub fn extend(&mut self, other: Self) {
        self.stages = [0, 1].map(|at| self.stages[at] || other.stages[at]);
        self.unpaired.extend(other.unpaired);
        other.splits.into_iter().for_each(|(uniform, shader)| _ = self.splits.entry(uniform).or_insert(shader));
        self.draws_both_eyes |= other.draws_both_eyes;
        self.has_doubts |= other.has_doubts;
    }
}

impl Project {
    /// What to say of the run as a whole. A file that is named alone may well be converted without its other stage,
    /// so there, as for one of many in a folder, it is a note.
    pub fn remarks(&self, overview: &Overview) -> Vec<Diagnostic> {
        let (mut remarks, has_folders) = (Vec::new(), !self.found.folders.is_empty());
        let is_stdin = self.files().next().is_some_and(|file| !file.location.exists());
        for stage in [Stage::Vertex, Stage::Fragment] {
            let mut names = Vec::new();
            for (source, _, whole) in overview.unpaired.iter().filter(|(_, own, _)| *own == stage) {
                match whole.iter().find_map(|name| Some((name, overview.splits.get(&(stage.other(), name.clone()))?))) {
                    Some((uniform, other)) => {
                        let message = format!(
                            "no {} shader was found for this one, and `{uniform}` is split in {other} but not here",
                            stage.other()
                        );
                        let help = format!(
                            "if the two are linked, name them alike, add a [[pair]] to the config, or pass --per-view {uniform}"
                        );
                        remarks.push(
                            Diagnostic::warning(Code::Unpaired, message).at(Place::new(source, 0..0)).with_help(help),
                        );
                    }
                    None => names.extend((!is_stdin).then_some(&*source.name)),
                }
            }
            let Some(warning) = listed(&names).map(|names| unpaired(&names, stage, NAME_THE_FILES)) else { continue };
            remarks.push(match has_folders && !overview.stages[stage.other() as usize] {
                true => warning,
                false => Diagnostic::note(Code::Unpaired, format!("{}; {NAME_THE_FILES}", warning.message)),
            });
        }
        if has_folders && overview.draws_both_eyes && overview.splits.is_empty() && !overview.has_doubts {
            let message = "no shader has a camera that could be found, so both eyes get the same picture; `explain` \
                           lists the uniforms, and --per-view NAME splits one";
            remarks.push(Diagnostic::note(Code::NoCamera, message));
        }
        if remarks.iter().any(|it| it.severity == Severity::Warning)
            && self.files().all(|file| self.options(file).strict)
        {
            remarks
                .iter_mut()
                .filter(|it| it.severity == Severity::Warning)
                .for_each(|it| it.severity = Severity::Error);
        }
        remarks
    }
}

/// That of a converted shader, unless a message says already that its host does more than is at hand.
fn lone_entry(conversion: &Conversion) -> Option<&Entry> {
    let says_more = |it: &Diagnostic| matches!(it.code, Code::Unfinished | Code::AlreadyMultiview);
    conversion.output.as_ref().filter(|_| !conversion.diagnostics.iter().any(says_more))?.entry.as_ref()
}

fn unpaired(names: &str, stage: Stage, in_project: &str) -> Diagnostic {
    let message = format!("no {} shader was found for {names}", stage.other());
    Diagnostic::warning(Code::Unpaired, message).with_help(format!("{IF_A_LIBRARY}; {in_project}"))
}

/// The warning for a shader file that is converted by itself, as a bundler has it.
pub(super) fn unpaired_file(source: &Arc<Source>, conversion: &Conversion) -> Option<Diagnostic> {
    Some(unpaired("this file", lone_entry(conversion)?.stage, NAME_THE_FILES).at(Place::new(source, 0..0)))
}

pub(super) fn unpaired_string(InlineShader { key, place, is_paired, alone, .. }: &InlineShader) -> Option<Diagnostic> {
    let stage = lone_entry(&alone.1).filter(|_| !is_paired)?.stage;
    let in_project = "if it is in this project, pass both to one call, or name them alike, as skyVS and skyFS are";
    let severity = if alone.0.options.strict { Severity::Error } else { Severity::Warning };
    let start = Place::new(&place.source, place.range.start..place.range.start);
    Some(Diagnostic { severity, ..unpaired(&format!("`{key}`"), stage, in_project).at(start) })
}
