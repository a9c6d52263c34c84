//! `glsl-multiview explain`

use std::fmt::Write;

use console::style;
use glsl_multiview::manifest::Role;
use glsl_multiview::project::{Layout, Product, ShaderFacts};
use glsl_multiview::source::Place;
use glsl_multiview::{Diagnostic, Sharing, Stage, Verdict};
use serde::Serialize;

use crate::cli::Outcome;
use crate::cli::batch::{Sources, for_each_product};
use crate::cli::messages::report::{Excerpt, Format, Report};
use crate::cli::messages::tally::Messages;
use crate::cli::messages::terminal::{json_line, printable, serde_name, write_stdout};

const EXAMPLES: &str = "\
Examples:
  glsl-multiview explain shaders
  glsl-multiview explain lit.frag --per-view lightPosition
  glsl-multiview explain shaders --format json";

/// Say for each uniform whether it differs per eye, and why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How to give the verdicts
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    sources: Sources,
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    shaders: Vec<ExplainedShader>,
    diagnostics: &'a [Report],
}

#[derive(Serialize)]
struct ExplainedShader {
    name: String,
    file: String,
    stage: Option<Stage>,
    uniforms: Vec<ExplainedUniform>,
}

#[derive(Serialize)]
struct ExplainedUniform {
    name: String,
    #[serde(rename = "type")]
    type_name: String,
    verdict: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    layered: bool,
    role: Option<Role>,
    reason: String,
    declared: Position,
    evidence: Option<Position>,
}

#[derive(Serialize)]
struct Position {
    file: String,
    line: usize,
    column: usize,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    let project = args.sources.open(None, args.sources.layout())?;
    args.sources.require_shaders(&project)?;
    let mut messages = Messages::new(args.format);
    let mut shaders = Vec::new();
    // Nothing is written, so there is nothing to say about where included files would go.
    let layout = Layout::Expanded;
    match args.format {
        Format::Human => {
            let work = |product: Product| Ok(product.shaders.iter().map(|shader| as_text(&product, shader)).collect());
            for_each_product(&project, layout, &mut messages, work, |text: String| write_stdout(text).map(drop));
            messages.mention_hidden_notes();
        }
        Format::Json => {
            let work = |product: Product| Ok(product.shaders.iter().map(|shader| as_data(&product, shader)).collect());
            for_each_product(&project, layout, &mut messages, work, |more: Vec<_>| {
                shaders.extend(more);
                Ok(())
            });
            write_stdout(json_line(&Document { version: 1, shaders, diagnostics: &messages.reports }))?;
        }
    }
    Ok(messages.outcome())
}

fn as_data(product: &Product, shader: &ShaderFacts) -> ExplainedShader {
    let position = |place: &Place| {
        let (line, column) = place.line_and_column();
        Position { file: place.source.name.clone(), line, column }
    };
    let explained = |uniform: &Verdict| {
        let (verdict, role) = match uniform.sharing {
            Sharing::PerView(role) => ("perView", Some(role)),
            Sharing::MaybePerView => ("maybePerView", None),
            Sharing::Shared => ("shared", None),
        };
        ExplainedUniform {
            name: uniform.name.clone(),
            type_name: uniform.type_name.clone(),
            verdict,
            layered: uniform.layered,
            role,
            reason: uniform.reason.clone(),
            declared: position(&uniform.declared),
            evidence: uniform.evidence.as_ref().map(position),
        }
    };
    let uniforms = shader.uniforms.iter().map(explained).collect();
    ExplainedShader { name: shader.key.clone(), file: product.source.name.clone(), stage: shader.stage, uniforms }
}

fn as_text(product: &Product, shader: &ShaderFacts) -> String {
    let name = format!("{}{}", product.source.name, shader.key.strip_prefix(&product.file.name).unwrap_or_default());
    let stage = shader.stage.map(|stage| format!(" ({stage})")).unwrap_or_default();
    let mut text = format!("{}{stage}\n", style(printable(&name)).bold().underlined());
    if shader.uniforms.is_empty() {
        text += match shader.entry {
            None if shader.is_left_alone => "  left alone\n",
            None if product.output.is_none() || product.file.is_host => "  refused\n",
            _ => "  no uniforms\n",
        };
    }
    for uniform in &shader.uniforms {
        let verdict = match uniform.sharing {
            Sharing::PerView(role) => style(format!("per-view ({})", serde_name(&role))).green(),
            Sharing::MaybePerView => style("maybe per-view, not split".to_owned()).yellow(),
            Sharing::Shared if uniform.layered => style("layered".to_owned()).green(),
            Sharing::Shared => style("shared".to_owned()).cyan(),
        };
        let (name, reason) = (style(printable(&uniform.name)).bold(), printable(&uniform.reason));
        let _ = writeln!(text, "  {} {name}: {verdict}: {reason}", printable(&uniform.type_name));
        for place in [&uniform.declared].into_iter().chain(uniform.evidence.iter().filter(|&p| *p != uniform.declared))
        {
            let Excerpt { file, line, column, text: source_line, .. } = Excerpt::new(place);
            let _ = writeln!(text, "      {}  {}", style(format!("{file}:{line}:{column}")).dim(), source_line.trim());
        }
    }
    text + "\n"
}
