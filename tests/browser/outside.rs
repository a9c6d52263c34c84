//! The pixel test on shaders from outside the project, in the folder that GLSL_MULTIVIEW_SHARED names.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::harness::{Running, Sandbox, as_str};

fn shared(folder: &str) -> PathBuf {
    let root = std::env::var_os("GLSL_MULTIVIEW_SHARED").expect("set GLSL_MULTIVIEW_SHARED to the outside shaders");
    dunce::canonicalize(PathBuf::from(root).join(folder)).unwrap()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Case {
    per_view: Vec<String>,
    #[serde(default)]
    defines: Vec<Vec<String>>,
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn every_case_passes_with_its_own_per_view_list_and_each_set_of_defines() {
    let folder = shared("cases");
    let cases: BTreeMap<String, Case> = serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
    let sandbox = Sandbox::new();
    // Converted once and with no defines: a host adds those to the output.
    assert!(sandbox.run(&["convert", as_str(&folder), "--out", "out"]).status.success());
    let mut runs = 0;
    for (name, case) in &cases {
        let vertex = folder.join(format!("{name}.vert"));
        for defines in [&Vec::new()].into_iter().chain(&case.defines) {
            let mut args = vec![as_str(&vertex), "--converted", "out"];
            args.extend(case.per_view.iter().flat_map(|uniform| ["--expect-per-view", uniform]));
            args.extend(defines.iter().flat_map(|define| ["-D", define]));
            let verified = sandbox.verify(&args);
            verified.assert_all_passed();
            assert!(verified.drawn(name).iter().all(|&pixels| pixels > 1000), "{}", verified.pair(name));
            runs += 1;
        }
    }
    println!("cases: {} pairs passed in {runs} configurations", cases.len());
    assert!(runs > cases.len());
}

fn is_located_error(diagnostic: &Value) -> bool {
    diagnostic["severity"] == "error" && diagnostic["code"] != "internal" && diagnostic["line"].is_u64()
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED, and takes minutes"]
fn the_conformance_shaders_draw_the_same() {
    let (mut total, mut refused, mut inconclusive, mut wrong) = (0, 0, 0, String::new());
    for name in ["ogles", "deqp", "webgl"] {
        let verified = Sandbox::new().verify(&[as_str(&shared("conformance").join(name))]);
        println!("{name}: {}\n{}", verified.json["summary"], verified.others_than(&["passed"]));
        let mut errors = verified.json["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
        assert!(errors.all(is_located_error), "{name} has a refusal with no place");
        assert!(verified.pairs().iter().all(|pair| pair["reason"] != "unpaired" && pair["reason"] != "internal"));
        total += verified.pairs().len() as u64;
        refused += verified.count("refused");
        inconclusive += verified.count("inconclusive");
        wrong += &verified.others_than(&["passed", "refused", "inconclusive"]);
    }
    println!("conformance: {total} pairs, {refused} refused, {inconclusive} inconclusive");
    assert!(wrong.is_empty(), "{wrong}");
    assert!(total >= 1755 && refused <= 4);
    // Tests of the compiler alone, which set no position or one that is out of sight.
    assert!(inconclusive <= 33);
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn most_invalid_shaders_are_refused_or_become_valid() {
    let sandbox = Sandbox::new();
    let folder = shared("conformance/invalid");
    let mut convert = sandbox.command(&["convert", as_str(&folder), "--out", "converted", "--format", "json"]);
    let status = Running(convert.stdout(File::create(sandbox.path("json")).unwrap()).spawn().unwrap()).wait();
    assert_eq!(status.code(), Some(1));
    let report: Value = serde_json::from_str(&sandbox.read("json")).unwrap();
    let diagnostics = report["diagnostics"].as_array().unwrap();
    assert!(diagnostics.iter().all(|diagnostic| diagnostic["code"] != "internal"), "a panic was caught");

    let files = walkdir::WalkDir::new(&folder).into_iter().map(Result::unwrap).filter(|it| it.file_type().is_file());
    let (mut total, mut refused, mut outputs) = (0, 0, Vec::new());
    for file in files {
        let name = file.path().strip_prefix(&folder).unwrap();
        let is_about_it = |it: &&Value| it["file"].as_str().is_some_and(|path| PathBuf::from(path).ends_with(name));
        total += 1;
        match fs::read_to_string(sandbox.path("converted").join(name)) {
            Ok(text) => outputs.push((name.extension().unwrap().to_str().unwrap().to_owned(), text)),
            Err(_) => refused += usize::from(diagnostics.iter().filter(is_about_it).any(is_located_error)),
        }
    }
    let compiled = count_compiled(&sandbox, &outputs);
    let percent = 100.0 * (refused + compiled) as f64 / f64::from(total);
    println!("invalid: {total} files, {refused} refused with a place, {compiled} compile in WebGL2: {percent:.1}%");
    assert!(total > 630 && percent >= 85.0);
}

/// Each text stands in for one stage of a trivial pair. The other stage stays ES 1.00, so a text
/// that compiles fails to link, and is never drawn.
fn count_compiled(sandbox: &Sandbox, outputs: &[(String, String)]) -> usize {
    let mut shaders = json!({});
    for (index, (extension, text)) in outputs.iter().enumerate() {
        for (other, stage) in [("vert", "vertex"), ("frag", "fragment")] {
            let (name, trivial) = (format!("{index}.{other}"), "void main() {}");
            sandbox.write(&format!("src/{name}"), trivial);
            sandbox.write(&format!("out/{name}"), if other == extension { text } else { trivial });
            shaders[name] = json!({
                "stage": stage, "perView": [], "maybePerView": [], "renamed": [], "outputs": [], "naga": "skipped"
            });
        }
    }
    sandbox.write("out/multiview.json", json!({ "version": 1, "views": 2, "shaders": shaders }).to_string());
    let verified = sandbox.verify(&["src", "--converted", "out"]);
    verified.pairs().iter().filter(|pair| pair["reason"] == "link").count()
}
