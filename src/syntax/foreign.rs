//! Recognises texts that are not WebGL shaders, to say what they look like.

use super::lexer::TokenKind;
use super::unit::{TokenId, Unit};
use super::words;
use crate::source::TAKE_THE_FINISHED_TEXT;
use crate::{Code, Diagnostic};

const DESKTOP: (&str, &str) =
    ("desktop GLSL", "declare attributes, varyings and uniforms in place of the built-in ones");
const HLSL: (&str, &str) = ("HLSL", "compile it to GLSL ES first, for example with glslang and SPIRV-Cross");
const SHADERTOY: (&str, &str) = (
    "a Shadertoy snippet",
    "declare the uniforms that it uses (iTime, iResolution) and add `void main() { mainImage(gl_FragColor, gl_FragCoord.xy); }`",
);

/// Refuses a text that is empty, or in which one of `suspects` is a word that only another language has.
pub fn refuse_foreign(unit: &Unit, suspects: impl Iterator<Item = TokenId>, has_main: bool) -> Result<(), Diagnostic> {
    if unit.file(Unit::ROOT).tokens.clone().all(|id| unit.kind(id) == TokenKind::Newline) {
        let content = if unit.file(Unit::ROOT).trivia.comments.is_empty() { "" } else { " but for comments" };
        return Err(Diagnostic::error(Code::NotWebGl, format!("the file is empty{content}"))
            .at(unit.place(0))
            .with_help("write a shader in it, or leave it out with --exclude"));
    }
    // A name in a branch or a macro may be there for another platform, and a macro may define it.
    let plain_words =
        suspects.filter(|&id| unit.token(id).directive.is_none() && !unit.token(id).dead).map(|id| (id, unit.text(id)));
    let clues = plain_words.filter_map(|(id, word)| Some((id, word, language_of(unit, id, word, has_main)?)));
    let is_macro =
        |word| unit.directives.iter().filter_map(|line| line.definition()).any(|known| unit.text(known.name) == word);
    let Some((id, word, (language, help))) =
        clues.take(16).find(|&(id, word, _)| !is_macro(word) && is_unconditional(unit, id))
    else {
        return Ok(());
    };
    let message = format!("this looks like {language}, not a WebGL shader: it has `{word}`");
    let help = format!("{help}; if it runs in WebGL, the host rewrites it first: {TAKE_THE_FINISHED_TEXT}");
    Err(Diagnostic::error(Code::NotWebGl, message).at(unit.place(id)).with_help(help))
}

fn is_unconditional(unit: &Unit, id: TokenId) -> bool {
    let before = unit.directives.partition_point(|directive| directive.hash < id);
    unit.directives[..before].last().is_none_or(|last| last.branch().is_none() && last.within.is_none())
}

#[rustfmt::skip]
fn language_of(unit: &Unit, id: TokenId, word: &str, has_main: bool) -> Option<(&'static str, &'static str)> {
    let declares = || unit.kind(id + 1) == TokenKind::Word && !words::is_old_type(unit.text_before(id));
    match word {
        "gl_Vertex" | "gl_Normal" | "gl_Color" | "gl_MultiTexCoord0" | "gl_TexCoord" | "gl_FrontColor"
        | "gl_ModelViewMatrix" | "gl_ProjectionMatrix" | "gl_ModelViewProjectionMatrix" | "gl_NormalMatrix"
        | "gl_LightSource" => Some(DESKTOP),
        "ftransform" if unit.text_before(id) == "=" && !unit.words().any(|(at, other)| other == word && at < id) => Some(DESKTOP),
        "SV_Position" | "SV_POSITION" | "SV_Target" | "SV_TARGET" if unit.text_before(id) == ":" && unit.text_after(id) != "." => Some(HLSL),
        "cbuffer" | "float2" | "float3" | "float4" | "float4x4"
            if declares() && !unit.words().any(|(at, other)| other == "struct" && unit.text(at + 1) == word) => Some(HLSL),
        "mainImage" if !has_main && unit.file(Unit::ROOT).tokens.contains(&id) => Some(SHADERTOY),
        _ => None,
    }
}

/// The error for a `#version` that WebGL does not have.
pub fn other_version(unit: &Unit, number: TokenId) -> Diagnostic {
    let text = unit.text(number);
    let message = match text.parse::<u32>() {
        Ok(310 | 320) => {
            format!("`#version {text}` is OpenGL ES {}, which WebGL does not have", text[..2].replacen('3', "3.", 1))
        }
        Ok(300) => "`#version 300` needs `es` after it".to_owned(),
        Ok(110..=460) => format!("this looks like desktop GLSL, not a WebGL shader: it has `#version {text}`"),
        _ => "GLSL has no such version".to_owned(),
    };
    Diagnostic::error(Code::NotWebGl, message).at(unit.place(number)).with_help(format!(
        "the input must be GLSL ES 1.00 (`#version 100`, or no #version line) or `#version 300 es`; if the host \
             rewrites it, {TAKE_THE_FINISHED_TEXT}"
    ))
}
