//! Has naga parse and validate the lowered shader.

use std::cell::RefCell;

use naga::front::glsl::{Frontend, Options};
use naga::valid::{Capabilities, EntryPointError, ValidationError, ValidationFlags, Validator};

use super::lower::{self, Lowered};
use crate::analysis::Reading;
use crate::memo::Memo;
use crate::syntax::Span;
use crate::{Code, Diagnostic, Stage};

/// naga recurses on each level of an expression, with frames that are huge when it is not optimised.
const STACK_PER_LEVEL: usize = 128 << 10;

thread_local! {
    /// A lowering has no names or comments, so shaders that differ only in those are judged once.
    static PASSED: RefCell<Memo<()>> = RefCell::new(Memo::new(1 << 20));
}

struct Complaint {
    message: String,
    /// In the lowered text.
    offset: Option<usize>,
    /// naga also refuses valid code, so only kinds of complaint that are never wrong refuse a shader.
    reliable: bool,
}

/// `None` if naga passes it.
pub fn with_naga(output: &Reading, stage: Stage) -> Option<Diagnostic> {
    let lowered = match lower::lower(output, stage) {
        Ok(lowered) => lowered,
        Err((span, what)) => return Some(unsupported(what).at(output.stream.place(span))),
    };
    let stack = STACK_PER_LEVEL * (output.module.depth + 16);
    let judge = || {
        std::panic::catch_unwind(|| stacker::maybe_grow(stack, stack, || run(&lowered, stage)))
            .unwrap_or_else(|_| Err(Complaint { message: "it panicked".to_owned(), offset: None, reliable: false }))
    };
    let key = [lowered.text.as_bytes(), &[stage as u8]].concat();
    let complaint = PASSED.with_borrow_mut(|passed| passed.get_or_try(&key, judge)).err()?;
    let main = output.module.mains().flat_map(|main| main.declared_at.last()).next().copied().unwrap_or(0);
    let place =
        output.stream.place(Span::at(complaint.offset.and_then(|offset| lowered.origin(offset)).unwrap_or(main)));
    let diagnostic = if complaint.reliable {
        Diagnostic::error(Code::Naga, complaint.message)
            .with_help("if this is a fragment shader, name the file so or pass --stage")
    } else {
        unsupported(&complaint.message)
    };
    Some(diagnostic.at(place))
}

fn unsupported(why: &str) -> Diagnostic {
    Diagnostic::note(Code::NagaUnsupported, format!("naga could not judge this shader: {why}"))
        .with_help("its names and types are right; `glsl-multiview verify` has a browser judge the rest")
}

fn run(lowered: &Lowered, stage: Stage) -> Result<(), Complaint> {
    let start = |span: naga::Span| span.to_range().map(|range| range.start);
    let options =
        Options::from(if stage == Stage::Vertex { naga::ShaderStage::Vertex } else { naga::ShaderStage::Fragment });
    let module = Frontend::default().parse(&options, &lowered.text).map_err(|all| {
        let first = all.errors.first();
        let message = first.map_or_else(String::new, |error| error.kind.to_string());
        Complaint { message, offset: first.and_then(|error| start(error.meta)), reliable: false }
    })?;
    // WebGL lets a shader sample under a condition, and the bindings here are made up.
    let flags = ValidationFlags::all() - ValidationFlags::CONTROL_FLOW_UNIFORMITY - ValidationFlags::BINDINGS;
    Validator::new(flags, Capabilities::all()).validate(&module).map(drop).map_err(|error| {
        let inner = error.as_inner();
        let is_wrong_stage =
            matches!(inner, ValidationError::EntryPoint { source: EntryPointError::ForbiddenStageOperations, .. });
        let deepest = std::iter::successors(Some::<&dyn std::error::Error>(inner), |error| error.source()).last();
        let message = match is_wrong_stage {
            true => "only a fragment shader can `discard`".to_owned(),
            false => deepest.map_or_else(String::new, ToString::to_string),
        };
        let offset = if is_wrong_stage {
            lowered.text.find("discard")
        } else {
            error.spans().last().and_then(|(span, _)| start(*span))
        };
        Complaint { message, offset, reliable: is_wrong_stage && offset.is_some() }
    })
}
