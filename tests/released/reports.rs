//! Each JSON report keeps its fields. It may gain fields and notes, and its prose may change.

use serde_json::Value;

use crate::released_project;

/// Fields that hold prose, or that depend on the machine.
const FREE: &[&str] = &["message", "help", "reason", "renderer", "drawn", "different", "largest"];

#[track_caller]
fn assert_holds(now: &Value, released: &Value, path: &str) {
    match (now, released) {
        (Value::Object(now), Value::Object(released)) => {
            for (key, released) in released {
                let now = now.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
                if FREE.contains(&key.as_str()) {
                    assert_eq!(std::mem::discriminant(now), std::mem::discriminant(released), "{path}.{key}");
                } else {
                    assert_holds(now, released, &format!("{path}.{key}"));
                }
            }
        }
        (Value::Array(now), Value::Array(released)) => {
            assert_eq!(now.len(), released.len(), "{path}: {now:#?}");
            now.iter().zip(released).for_each(|(now, released)| assert_holds(now, released, &format!("{path}[]")));
        }
        _ => assert_eq!(now, released, "{path}"),
    }
}

#[track_caller]
fn check(report: &str, command: &str, exit_code: i32) {
    let project = released_project();
    let released = project.read(&format!("reports/{report}.json"));
    let mut now = project.run(&format!("{command} --format json")).exits(exit_code).json();
    let is_new_note = |it: &Value| it["severity"] == "note" && !released.contains(&it["code"].to_string());
    now["diagnostics"].as_array_mut().unwrap().retain(|it| !is_new_note(it));
    assert_holds(&now, &serde_json::from_str(&released).unwrap(), report);
}

#[test]
fn convert() {
    check("convert", "convert shaders --out fresh", 0);
    check("refused", "convert broken.frag --out fresh", 1);
}

#[test]
fn explain() {
    check("explain", "explain shaders/lit.vert", 0);
}

#[test]
fn verify() {
    check("verify", "verify shaders/lit.vert shaders/lit.frag", 0);
}
