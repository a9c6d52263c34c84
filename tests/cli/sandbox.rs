//! A temporary working folder, and shaders to put in it.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const VERTEX: &str = "\
attribute vec3 position;
uniform mat4 projectionMat;
uniform mat4 modelViewMat;
void main() {
  gl_Position = projectionMat * modelViewMat * vec4(position, 1.0);
}
";
pub const FRAGMENT: &str = "\
precision mediump float;
uniform vec4 tint;
void main() {
  gl_FragColor = tint;
}
";
/// Refused at line 2, column 18.
pub const BROKEN: &str = "void main() {\n  gl_FragColor = missing;\n}\n";

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub struct Report(pub Value);

impl Report {
    /// Each as `severity[code] file:line: message; help`. Most tests convert one stage alone, so this leaves out what
    /// is said of that, and the note on a run with no camera.
    pub fn messages(&self) -> Vec<String> {
        let is_of_lone_stage = |it: &String| it.contains("[unpaired]") || it.starts_with("note[no-camera]");
        self.all_messages().into_iter().filter(|it| !is_of_lone_stage(it)).collect()
    }

    pub fn all_messages(&self) -> Vec<String> {
        let text = |value: &Value| value.as_str().unwrap_or_default().replace('\\', "/");
        let line = |it: &Value| {
            let [severity, code, file, message, help] =
                ["severity", "code", "file", "message", "help"].map(|key| text(&it[key]));
            format!("{severity}[{code}] {file}:{}: {message}; {help}", it["line"])
        };
        self.0["diagnostics"].as_array().unwrap().iter().map(line).collect()
    }

    /// Checks that there is one message, and that it has each of `words`.
    #[track_caller]
    pub fn says_once(self, words: &[&str]) -> Self {
        let messages = self.messages();
        assert!(messages.len() == 1 && words.iter().all(|word| messages[0].contains(word)), "{messages:#?}");
        self
    }

    /// Checks how many shaders were converted, left alone and refused.
    #[track_caller]
    pub fn counts(self, expected: [u64; 3]) -> Self {
        let counts = ["converted", "leftAlone", "refused"].map(|key| self.0["summary"]["shaders"][key].as_u64());
        assert_eq!(counts, expected.map(Some), "{:#?}", self.messages());
        self
    }

    /// Checks that `count` shaders were converted, with nothing to say.
    #[track_caller]
    pub fn converts_cleanly(self, count: u64) {
        assert_eq!(self.counts([count, 0, 0]).messages(), [""; 0]);
    }
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    /// `in/lit.vert` and `in/lit.frag`.
    pub fn with_pair() -> Self {
        Self::with(&[("in/lit.vert", VERTEX), ("in/lit.frag", FRAGMENT)])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    #[cfg(unix)]
    pub fn link(&self, name: &str, target: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    pub fn tree(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let root = self.path(folder);
        let files = walkdir::WalkDir::new(&root).into_iter().flatten().filter(|entry| entry.file_type().is_file());
        let name =
            |entry: &walkdir::DirEntry| entry.path().strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        files.map(|entry| (name(&entry), fs::read(entry.path()).unwrap())).collect()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.tree(folder).into_keys().collect()
    }

    pub fn manifest(&self) -> Value {
        serde_json::from_str(&self.read("out/multiview.json")).unwrap()
    }

    /// The keys of `shaders` in `out/multiview.json`.
    pub fn listed(&self) -> Vec<String> {
        self.manifest()["shaders"].as_object().unwrap().keys().cloned().collect()
    }

    #[track_caller]
    pub fn per_view(&self, shader: &str) -> Vec<String> {
        let manifest = self.manifest();
        let uniforms = manifest["shaders"][shader]["perView"].as_array().unwrap();
        uniforms.iter().map(|uniform| uniform["name"].as_str().unwrap().to_owned()).collect()
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_glsl-multiview"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &str, input: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// The JSON report of converting `input` to `out`, scripts and pages included.
    pub fn report(&self, input: impl AsRef<Path>, flags: &str) -> Report {
        let mut command = self.command(format!("convert --inline --out out --format json {flags}").trim_end());
        Report(Run::from(command.arg(input.as_ref()).output().unwrap()).json())
    }

    /// Converts `in` to `out`, which must succeed.
    #[track_caller]
    pub fn convert(&self) -> Run {
        self.run("convert in --out out").exits(0)
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let stderr = if cfg!(windows) { text(output.stderr).replace('\\', "/") } else { text(output.stderr) };
        Self { code: output.status.code(), stdout: text(output.stdout), stderr }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in stderr:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn does_not_say(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "{text:?} in stderr:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in stdout:\n{}", self.stdout);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
