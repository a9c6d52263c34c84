//! A scratch folder to run the binary in, and what `verify` said.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures");

pub const MESH: &str = "attribute vec4 position;
attribute vec2 texCoord;
uniform mat4 projectionMat;
uniform mat4 modelViewMat;
varying vec2 uv;
void main() {
  uv = texCoord;
  gl_Position = projectionMat * modelViewMat * position;
}
";

/// A fragment shader to go with [`MESH`].
pub fn fragment(declarations: &str, body: &str) -> String {
    format!("{declarations}\nvarying mediump vec2 uv;\nvoid main() {{\n  {body}\n}}\n")
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("t").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn replace(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}:\n{text}");
        self.write(name, text.replace(from, to));
    }

    /// Writes `src/<name>.vert` and `src/<name>.frag`.
    pub fn pair(&self, name: &str, vertex: &str, fragment: &str) {
        self.write(&format!("src/{name}.vert"), vertex);
        self.write(&format!("src/{name}.frag"), fragment);
    }

    /// A pair of [`MESH`] and a [`fragment`].
    pub fn painted(&self, name: &str, declarations: &str, body: &str) {
        self.pair(name, MESH, &fragment(declarations, body));
    }

    pub fn plain(&self, name: &str) {
        self.painted(name, "", "gl_FragColor = vec4(uv, 0.5, 1.0);");
    }

    pub fn edit_manifest(&self, edit: impl FnOnce(&mut Value)) {
        let mut manifest: Value = serde_json::from_str(&self.read("out/multiview.json")).unwrap();
        edit(&mut manifest["shaders"]);
        self.write("out/multiview.json", manifest.to_string());
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_glsl-multiview"));
        command.args(args).current_dir(self.0.path()).env("NO_COLOR", "1");
        command
    }

    pub fn run(&self, args: &[&str]) -> Output {
        self.command(args).output().unwrap()
    }

    /// Converts `src` into `out`.
    pub fn convert(&self, flags: &[&str]) {
        let output = self.run(&[&["convert", "src", "--out", "out"], flags].concat());
        assert!(output.status.success(), "{}", text(&output.stderr));
    }

    pub fn verify(&self, args: &[&str]) -> Verified {
        Verified::from(self.run(&[&["verify", "--format", "json"], args].concat()))
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

pub fn as_str(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// Polls for something that another process brings about.
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(300);
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A process that does not outlive a failed test.
pub struct Running(pub Child);

impl Running {
    pub fn wait(&mut self) -> ExitStatus {
        eventually("it exits", || self.0.try_wait().unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        drop(self.0.kill());
        drop(self.0.wait());
    }
}

pub struct Verified {
    pub code: i32,
    pub json: Value,
}

impl From<Output> for Verified {
    fn from(output: Output) -> Self {
        let json = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", text(&output.stderr)));
        Self { code: output.status.code().unwrap(), json }
    }
}

impl Verified {
    pub fn pairs(&self) -> &[Value] {
        self.json["pairs"].as_array().unwrap()
    }

    pub fn pair(&self, name: &str) -> &Value {
        self.pairs().iter().find(|pair| pair["name"] == name).unwrap_or_else(|| panic!("no {name} in {}", self.json))
    }

    pub fn count(&self, status: &str) -> u64 {
        self.json["summary"][status].as_u64().unwrap()
    }

    /// One line for each pair that has none of these statuses.
    pub fn others_than(&self, statuses: &[&str]) -> String {
        let others = self.pairs().iter().filter(|pair| !statuses.iter().any(|status| pair["status"] == *status));
        others.map(|it| format!("{} {} {} {}\n", it["status"], it["name"], it["message"], it["log"])).collect()
    }

    #[track_caller]
    pub fn assert_all_passed(&self) {
        assert!(self.others_than(&["passed"]).is_empty(), "{}", self.others_than(&["passed"]));
        assert_eq!(self.code, 0);
    }

    /// `verdict` is `passed`, or a status and a reason such as `failed compile`.
    #[track_caller]
    pub fn assert(&self, name: &str, verdict: &str) {
        let pair = self.pair(name);
        let found = [&pair["status"], &pair["reason"]].map(|word| word.as_str().unwrap_or_default()).join(" ");
        assert_eq!(found.trim(), verdict, "{pair}");
    }

    /// The attachments that do not match, such as `color0 of view 1`.
    pub fn mismatches(&self, name: &str) -> Vec<String> {
        let images = self.pair(name)["images"].as_array().unwrap().iter().filter(|image| image["matches"] == false);
        images.map(|image| format!("{} of view {}", image["attachment"].as_str().unwrap(), image["view"])).collect()
    }

    /// How many pixels the original drew in each view.
    pub fn drawn(&self, name: &str) -> Vec<u64> {
        let images = self.pair(name)["images"].as_array().unwrap().iter();
        images.filter(|image| image["attachment"] == "depth").map(|image| image["drawn"].as_u64().unwrap()).collect()
    }
}
