//! The pipeline, from text to text. It touches no file, clock, thread or process.

mod finish;
mod prelude;
mod simulation;
mod types;
mod unchanged;
mod unfinished;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub use self::types::{Chunk, Conversion, Output, Shader};

use self::prelude::Joined;
use crate::analysis::eyes::{self, Member};
use crate::analysis::{Analysis, existing_multiview};
use crate::rewrite::{self, Input, ProgramNames, Spellings};
use crate::source::Place;
use crate::syntax::{Dialect, Unit};
use crate::{Code, Diagnostic, Includes, NoIncludes, Options, Severity, Source, Stage, limits};

/// Converts one shader that includes no file. `name` is for messages, and may give the stage.
pub fn convert(name: &str, text: &str, options: &Options) -> Conversion {
    let shader = Shader::new(Source::new(name, text.strip_prefix('\u{feff}').unwrap_or(text)), options.clone());
    convert_program(&[shader], &NoIncludes).remove(0)
}

/// Converts shaders that are linked with each other, giving one result for each, in order.
///
/// That is usually one vertex and one fragment shader, but may be one alone or several of a stage.
/// Values are followed from one stage into the other, and a uniform that is split in one shader is
/// split in all. It does not panic: a bug refuses the shader that met it.
pub fn convert_program(shaders: &[Shader], includes: &dyn Includes) -> Vec<Conversion> {
    // The wasm is linked with a stack that is large enough.
    #[cfg(core_only)]
    let attempt = || run(shaders, includes);
    #[cfg(not(core_only))]
    let attempt = || stacker::maybe_grow(limits::STACK_BYTES, limits::STACK_BYTES, || run(shaders, includes));
    catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(|panic| match shaders {
        [shader] => {
            let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
            let error = Diagnostic::error(
                Code::Internal,
                format!("the converter failed on this file: {}", cause.unwrap_or("no cause given")),
            )
            .at(Place::new(&shader.source, 0..0))
            .with_help("this is a bug in glsl-multiview; please report it with the file");
            vec![refused(error)]
        }
        _ => shaders.chunks(1).flat_map(|alone| convert_program(alone, includes)).collect(),
    })
}

fn refused(error: Diagnostic) -> Conversion {
    Conversion { diagnostics: vec![error], ..Conversion::default() }
}

/// A shader's tokens, behind those of its preludes.
struct Loaded<'s> {
    shader: &'s Shader,
    joined: Option<Joined>,
    unit: Result<Unit, Diagnostic>,
}

impl<'s> Loaded<'s> {
    fn new(shader: &'s Shader, includes: &dyn Includes) -> Self {
        let failed = |error| Self { shader, joined: None, unit: Err(error) };
        let views = shader.options.views;
        if !(1..=4).contains(&views) {
            let error = Diagnostic::error(Code::Config, format!("{views} views were asked for"));
            return failed(error.with_help("ask for 1 to 4"));
        }
        Joined::new(shader, includes).map_or_else(failed, |joined| {
            let source = joined.as_ref().map_or(&shader.source, |joined| &joined.source);
            Self { shader, unit: Unit::load(source, Dialect::Es100, &shader.options.defines, includes), joined }
        })
    }

    fn stage(&self) -> Option<Stage> {
        self.joined.as_ref().map_or_else(|| self.shader.stated_stage(), |joined| joined.stage)
    }

    fn analyse(&self) -> Result<Analysis<'_>, Diagnostic> {
        let unit = self.unit.as_ref().map_err(Clone::clone)?;
        Analysis::new(unit, self.stage()).map_err(|error| unfinished::explain_unread(unit, error))
    }

    fn conclude(&self, conversion: &mut Conversion) {
        if let Ok(unit) = &self.unit {
            conversion.included = unit.included().map(|file| Arc::clone(&unit.file(file).source)).collect();
        }
        for diagnostic in &mut conversion.diagnostics {
            if self.shader.options.strict && diagnostic.severity == Severity::Warning {
                diagnostic.severity = Severity::Error;
            }
        }
        conversion.output.take_if(|_| conversion.diagnostics.iter().any(Diagnostic::is_error));
        if let (Some(joined), Some(output)) = (&self.joined, &mut conversion.output) {
            joined.restore_edits(&mut output.edits);
        }
    }
}

fn run(shaders: &[Shader], includes: &dyn Includes) -> Vec<Conversion> {
    let loaded: Vec<Loaded> = shaders.iter().map(|shader| Loaded::new(shader, includes)).collect();
    let analyses: Vec<_> = loaded.iter().map(Loaded::analyse).collect();
    let parsed: Vec<(&Shader, &Analysis)> = shaders
        .iter()
        .zip(&analyses)
        .filter_map(|(shader, analysis)| Some((shader, analysis.as_ref().ok()?)))
        .collect();
    let mut converted = convert_parsed(&parsed).into_iter();
    let joined: Vec<&Joined> = loaded.iter().filter_map(|one| one.joined.as_ref()).collect();

    let mut conversions = Vec::new();
    for (one, analysis) in loaded.iter().zip(&analyses) {
        let mut conversion = match analysis {
            Ok(analysis) => {
                let mut conversion = converted.next().unwrap_or_default();
                unfinished::explain(one.shader, analysis, &mut conversion.diagnostics);
                conversion
            }
            Err(error) => Conversion { stage: one.stage(), ..refused(error.clone()) },
        };
        unfinished::explain_two_stages(&one.shader.source, &mut conversion.diagnostics);
        one.conclude(&mut conversion);
        joined.iter().for_each(|joined| joined.restore_places(&mut conversion));
        conversions.push(conversion);
    }
    conversions
}

fn convert_parsed(parsed: &[(&Shader, &Analysis)]) -> Vec<Conversion> {
    let members: Vec<Member> = parsed
        .iter()
        .map(|&(shader, analysis)| Member {
            analysis,
            options: &shader.options,
            split_elsewhere: &shader.split_elsewhere,
        })
        .collect();
    let eyes = eyes::analyse(&members);
    let spellings: Vec<Spellings> = members.iter().map(|member| Spellings::new(member.analysis)).collect();
    let inputs: Vec<Input> = (members.iter().zip(&spellings).zip(&eyes))
        .map(|((member, spellings), eyes)| Input {
            analysis: member.analysis,
            spellings,
            eyes,
            options: member.options,
        })
        .collect();
    let names = ProgramNames::new(&inputs);

    let convert_one = |&input: &Input| {
        let Input { analysis, eyes, .. } = input;
        let may_be_converted = analysis.unit.dialect == Dialect::Es300 || analysis.is_part;
        let rewritten = match may_be_converted.then(|| existing_multiview(analysis.unit)).flatten() {
            Some(existing) => unchanged::describe(input, &existing),
            None => rewrite::rewrite(input, &names),
        };
        let mut conversion = rewritten.map_or_else(refused, |rewritten| finish::finish(input, rewritten));
        simulation::merge_warnings(input, &mut conversion.diagnostics);
        (conversion.stage, conversion.uniforms) = (analysis.stage, eyes.verdicts.clone());
        conversion
    };
    inputs.iter().map(convert_one).collect()
}
