//! The pipeline, from text to text. It touches no file, clock, thread or process.

mod finish;
mod types;
mod unchanged;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub use self::types::{Chunk, Conversion, Output, Shader};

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

fn stated_stage(shader: &Shader) -> Option<Stage> {
    shader.stage.or_else(|| Stage::from_file_name(&shader.source.name))
}

fn load(shader: &Shader, includes: &dyn Includes) -> Result<Unit, Diagnostic> {
    let views = shader.options.views;
    if !(1..=4).contains(&views) {
        return Err(
            Diagnostic::error(Code::Config, format!("{views} views were asked for")).with_help("ask for 1 to 4")
        );
    }
    Unit::load(&shader.source, Dialect::Es100, &shader.options.defines, includes)
}

fn run(shaders: &[Shader], includes: &dyn Includes) -> Vec<Conversion> {
    let units: Vec<_> = shaders.iter().map(|shader| load(shader, includes)).collect();
    let analyses: Vec<_> = shaders
        .iter()
        .zip(&units)
        .map(|(shader, unit)| Analysis::new(unit.as_ref().map_err(Clone::clone)?, stated_stage(shader)))
        .collect();
    let parsed: Vec<(&Shader, &Analysis)> = shaders
        .iter()
        .zip(&analyses)
        .filter_map(|(shader, analysis)| Some((shader, analysis.as_ref().ok()?)))
        .collect();
    let mut converted = convert_parsed(&parsed).into_iter();

    let conclude = |((shader, unit), analysis): ((&Shader, &Result<Unit, _>), &Result<Analysis, Diagnostic>)| {
        let mut conversion = match analysis {
            Ok(_) => converted.next().unwrap_or_default(),
            Err(error) => Conversion { stage: stated_stage(shader), ..refused(error.clone()) },
        };
        conversion.included =
            unit.iter().flat_map(|unit| unit.included().map(|file| Arc::clone(&unit.file(file).source))).collect();
        for warning in conversion
            .diagnostics
            .iter_mut()
            .filter(|found| shader.options.strict && found.severity == Severity::Warning)
        {
            warning.severity = Severity::Error;
        }
        conversion.output.take_if(|_| conversion.diagnostics.iter().any(Diagnostic::is_error));
        conversion
    };
    shaders.iter().zip(&units).zip(&analyses).map(conclude).collect()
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
        (conversion.stage, conversion.uniforms) = (analysis.stage, eyes.verdicts.clone());
        conversion
    };
    inputs.iter().map(convert_one).collect()
}
