//! The released types that are not `non_exhaustive`. A new field or variant in one stops this from compiling, as it
//! would a user's program.

use glsl_multiview::manifest::Checked;
use glsl_multiview::project::{Access, Change, Numbers, Texture, UniformValue};
use glsl_multiview::source::Place;
use glsl_multiview::{
    Code, Edit, Includes, NoIncludes, Options, Severity, Shader, Sharing, Source, Stage, convert_program,
};

const _: fn(Stage) = |(Stage::Vertex | Stage::Fragment)| {};
const _: fn(Severity) = |(Severity::Note | Severity::Warning | Severity::Error)| {};
const _: fn(Checked) = |(Checked::Passed | Checked::Unsupported | Checked::Skipped)| {};
const _: fn(Sharing) = |(Sharing::PerView(_) | Sharing::MaybePerView | Sharing::Shared)| {};
const _: fn(Access) = |(Access::Write | Access::Check)| {};
const _: fn(Change) = |(Change::Added | Change::Changed | Change::Removed)| {};
const _: fn(Numbers) = |(Numbers::Flag(_) | Numbers::One(_) | Numbers::Many(_))| {};
const _: fn(UniformValue) = |(UniformValue::Shared(_) | UniformValue::PerView { views: _ })| {};
const _: fn(Texture) = |(Texture::File(_) | Texture::Color(_))| {};
const _: fn() -> Edit = || Edit { range: 0..0, text: String::new() };
const _: fn(Source) -> Place = |source| Place { source: source.into(), range: 0..0 };
const _: &dyn Includes = &NoIncludes;

#[test]
fn a_program_may_build_its_sources_and_resolve_its_includes() {
    struct Camera;
    impl Includes for Camera {
        fn resolve(&self, _: &Source, path: &str, _: bool) -> Result<std::sync::Arc<Source>, String> {
            Ok(Source::new(path, "uniform mat4 mvp;\n"))
        }
    }
    let text = "#include <camera>\nattribute vec4 p;\nvoid main() { gl_Position = mvp * p; }".to_owned();
    let shader = Shader::new(Source { name: "a.vert".to_owned(), text }.into(), Options::default());
    let output = convert_program(&[shader], &Camera).remove(0).output.unwrap();
    assert_eq!(output.chunks[0].split, ["mvp"]);
}

#[test]
fn codes_keep_their_numbers() {
    assert_eq!([Code::Io, Code::UnusedOverride, Code::Internal].map(|code| code as u8), [0, 21, 25]);
}
