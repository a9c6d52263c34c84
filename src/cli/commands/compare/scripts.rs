//! The script under test, and the one that takes the page on its tour.

use std::path::{Path, PathBuf};
use std::{env, fs};

use glsl_multiview::project::{io_error, real_path};
use glsl_multiview::{Code, Diagnostic};
use serde_json::Value;

macro_rules! embed {
    ($($path:literal,)*) => {
        &[$(include_str!(concat!("../../../../js/src/", $path)),)*]
    };
}

/// Each comes after those that it imports.
const MODULES: &[&str] = embed![
    "headset/device.js",
    "headset/rigid.js",
    "headset/gl/context.js",
    "headset/gl/framebuffers.js",
    "headset/gl/extensions.js",
    "headset/gl/links.js",
    "headset/gl/swapchain.js",
    "headset/webxr/interface.js",
    "headset/webxr/spaces.js",
    "headset/webxr/input.js",
    "headset/webxr/layers.js",
    "headset/webxr/session.js",
    "headset/webxr/system.js",
    "headset/loop.js",
    "headset/index.js",
    "viewer/pixels.js",
    "viewer/pictures.js",
    "tour/clock.js",
    "tour/pending.js",
    "tour/enter.js",
    "tour/route.js",
    "tour/eyes.js",
    "tour/index.js",
];

/// The npm package's command sets this to its own folder.
const PACKAGE_VARIABLE: &str = "GLSL_MULTIVIEW_PACKAGE";

/// The modules joined into a classic script, since only that can run before the page. Frames and workers are left alone.
pub fn tour(settings: &Value) -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let body: Vec<_> = lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
    let is_the_page = "globalThis.top === globalThis && location.protocol.startsWith('http')";
    format!("if ({is_the_page}) (() => {{ 'use strict';\n{}\ninstallTour({settings});\n}})();", body.join("\n"))
}

/// The script that the user named, or else the `auto.js` of an npm package or a clone, if one is near.
pub fn find(named: Option<&Path>) -> Result<Option<PathBuf>, Diagnostic> {
    if let Some(file) = named {
        let metadata = fs::metadata(file).map_err(|error| io_error("read the script", file, &error))?;
        if !metadata.is_file() {
            return Err(Diagnostic::error(Code::Config, format!("--script {} is not a file", file.display())));
        }
        return Ok(Some(real_path(file)));
    }
    let starts: Vec<_> = [env::current_dir(), env::current_exe()].into_iter().flatten().collect();
    let near = starts.iter().flat_map(|start| start.ancestors());
    let packages = near.flat_map(|folder| ["node_modules/glsl-multiview", "js"].map(|name| folder.join(name)));
    let mut dists =
        env::var_os(PACKAGE_VARIABLE).map(PathBuf::from).into_iter().chain(packages).map(|it| it.join("dist"));
    let dist = dists.find(|dist| ["auto.js", "converter.wasm"].iter().all(|name| dist.join(name).is_file()));
    Ok(dist.map(|dist| real_path(&dist.join("auto.js"))))
}

pub fn missing() -> Diagnostic {
    Diagnostic::error(Code::Config, "found no auto.js to put in the page").with_help(
        "install the npm package glsl-multiview here, or run `npm ci && npm run build` in the js/ folder of a clone; \
         --script names the file wherever it is",
    )
}
