//! Converts shaders that are linked with each other.

use glsl_multiview::manifest::Entry;
use glsl_multiview::report::{Reader, Report};
use glsl_multiview::{Conversion, NoIncludes, Shader, Source, Stage, convert_program};
use serde::{Deserialize, Serialize};

use crate::options::PageOptions;

#[derive(Deserialize)]
pub struct Request {
    shaders: Vec<Text>,
    options: PageOptions,
}

#[derive(Deserialize)]
struct Text {
    name: String,
    text: String,
    stage: Option<Stage>,
}

#[derive(Serialize)]
pub struct Converted {
    name: String,
    source: Option<String>,
    manifest: Option<Entry>,
    diagnostics: Vec<Report>,
}

impl Request {
    pub fn answer(self) -> Vec<Converted> {
        let shader = |Text { name, text, stage }| {
            let mut shader =
                Shader::new(Source::new(name, text.trim_start_matches('\u{feff}')), self.options.0.clone());
            shader.stage = stage;
            shader
        };
        let shaders: Vec<Shader> = self.shaders.into_iter().map(shader).collect();
        shaders.iter().zip(convert_program(&shaders, &NoIncludes)).map(converted).collect()
    }
}

fn converted((shader, conversion): (&Shader, Conversion)) -> Converted {
    let (source, manifest) = conversion.output.map(|output| (output.text, output.entry)).unzip();
    Converted {
        name: shader.source.name.clone(),
        source,
        manifest: manifest.flatten(),
        diagnostics: conversion.diagnostics.iter().map(|it| Report::for_reader(it, Reader::Page)).collect(),
    }
}
