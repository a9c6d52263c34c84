//! Finds a browser, starts it, and sees to it that nothing of it is left behind.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs, io};

use glsl_multiview::project::io_error;
use glsl_multiview::{Code, Diagnostic};
use tempfile::TempDir;

const COMMANDS: &[&str] = &[
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "microsoft-edge-stable",
    "msedge",
];
const MACOS_APPS: &[&str] = &["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_PROGRAMS: &[&str] = &[
    r"Google\Chrome\Application\chrome.exe",
    r"Chromium\Application\chrome.exe",
    r"Microsoft\Edge\Application\msedge.exe",
];

const FLAGS: &[&str] = &[
    "--headless",
    // The software renderer has OVR_multiview2 on any machine, and gives the same pixels on each.
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    // A slow shader is for --timeout to judge.
    "--disable-gpu-watchdog",
    "--disable-gpu-shader-disk-cache",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-breakpad",
    "--disable-extensions",
    "--disable-default-apps",
    "--no-first-run",
    "--no-default-browser-check",
    "--password-store=basic",
    "--use-mock-keychain",
];

/// A first start on a busy machine is slow.
pub const START_TIMEOUT: Duration = Duration::from_secs(120);
const EXIT_POLL: Duration = Duration::from_millis(100);

const LOG_FILE: &str = "browser.log";

/// The page is on loopback, and the browser has no business anywhere else unless the user says so.
pub fn network_flags(own_host: &str, is_online: bool) -> Vec<String> {
    let rules = format!("--host-resolver-rules=MAP {own_host} 127.0.0.1, MAP *.localhost 127.0.0.1");
    if is_online {
        vec![rules]
    } else {
        vec!["--no-proxy-server".into(), rules + ", MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    }
}

/// The browser that the user named, or else the first that is installed.
pub fn find(named: Option<&Path>) -> Result<PathBuf, Diagnostic> {
    let (found, message) = match named {
        Some(name) => (which::which(name).ok(), format!("--browser {} is not a program", name.display())),
        None => {
            let mut places = COMMANDS.iter().map(PathBuf::from).chain(install_locations());
            (places.find_map(|place| which::which(place).ok()), "found no browser to draw with".to_owned())
        }
    };
    let help = "install Chrome, Chromium or Edge, or give the path of one with --browser";
    found.ok_or_else(|| Diagnostic::error(Code::Io, message).with_help(help))
}

/// The error for a browser that starts and is of no use.
pub fn unusable(program: &Path, trouble: &str) -> Diagnostic {
    Diagnostic::error(Code::Io, format!("cannot draw with {}: {trouble}", program.display()))
        .with_help("give the path of a recent Chrome, Chromium or Edge with --browser")
}

fn install_locations() -> Vec<PathBuf> {
    let under = |variable| env::var_os(variable).map(PathBuf::from);
    if cfg!(target_os = "macos") {
        let roots = [Some(PathBuf::from("/")), under("HOME")].into_iter().flatten();
        let binary = |app: &&str| format!("Applications/{app}.app/Contents/MacOS/{app}");
        roots.flat_map(|root| MACOS_APPS.iter().map(move |app| root.join(binary(app)))).collect()
    } else if cfg!(windows) {
        let roots = ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"].into_iter().filter_map(under);
        roots.flat_map(|root| WINDOWS_PROGRAMS.iter().map(move |program| root.join(program))).collect()
    } else {
        Vec::new()
    }
}

/// A running browser with a profile of its own. Both go when this is dropped.
pub struct Browser {
    process: Child,
    #[cfg(unix)]
    janitor: Option<Child>,
    folder: TempDir,
}

impl Browser {
    pub fn launch(program: &Path, url: &str) -> Result<Self, Diagnostic> {
        let mut command = Command::new(program);
        command.args(network_flags("127.0.0.1", false)).stdin(Stdio::null()).stdout(Stdio::null());
        Self::launch_by(command, program, url)
    }

    /// `command` runs `program`, and has the caller's own flags, stdin and stdout.
    pub fn launch_by(mut command: Command, program: &Path, url: &str) -> Result<Self, Diagnostic> {
        let temp = temp_folder();
        let cannot_write = |error| io_error("make a browser profile in", &temp, &error);
        let folder = tempfile::Builder::new().prefix("glsl-multiview-").tempdir_in(&temp).map_err(cannot_write)?;
        let log = fs::File::create(folder.path().join(LOG_FILE)).map_err(cannot_write)?;
        let mut profile = OsString::from("--user-data-dir=");
        profile.push(folder.path().join("profile"));

        command.args(FLAGS).arg(profile).stderr(log);
        // Chromium keeps a socket and crash reports outside its profile.
        command.envs(["TMPDIR", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|variable| (variable, folder.path())));
        Self::spawn(command, url, folder).map_err(|error| io_error("start", program, &error))
    }

    /// Waits until it ends by itself, and says how it did.
    pub async fn ending(&mut self) -> String {
        loop {
            if let Ok(Some(status)) = self.process.try_wait() {
                let last_words = self.last_words().map(|line| format!(", saying: {line}"));
                return format!("it ended with {status}{}", last_words.unwrap_or_default());
            }
            tokio::time::sleep(EXIT_POLL).await;
        }
    }

    /// The last line that it printed.
    fn last_words(&self) -> Option<String> {
        let log = fs::read(self.folder.path().join(LOG_FILE)).ok()?;
        Some(String::from_utf8_lossy(&log).lines().rfind(|line| !line.trim().is_empty())?.to_owned())
    }
}

/// Chromium does not start if the path of the socket that it makes there is longer than about 100 bytes.
fn temp_folder() -> PathBuf {
    let usual = env::temp_dir();
    if cfg!(unix) && usual.as_os_str().len() > 36 { PathBuf::from("/tmp") } else { usual }
}

/// Waits until its stdin closes, which happens however this process ends, even by SIGKILL. It then
/// kills the browser's process group and removes its folder.
#[cfg(unix)]
const JANITOR: &str =
    r#"read _; kill -s KILL -- "-$1"; PATH=$PATH:/usr/bin:/bin; rm -rf -- "$2" || { sleep 1; rm -rf -- "$2"; }"#;

#[cfg(unix)]
impl Browser {
    fn spawn(mut command: Command, url: &str, folder: TempDir) -> io::Result<Self> {
        use std::os::unix::fs::MetadataExt;
        use std::os::unix::process::CommandExt;

        // Chromium refuses to start as root with its sandbox on. We own the folder that we just made.
        if folder.path().metadata()?.uid() == 0 {
            command.arg("--no-sandbox");
        }
        let mut browser = Self { process: command.arg(url).process_group(0).spawn()?, janitor: None, folder };
        let mut janitor = Command::new("/bin/sh");
        janitor.args(["-c", JANITOR, "janitor", &browser.process.id().to_string()]).arg(browser.folder.path());
        janitor.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
        browser.janitor = Some(janitor.spawn()?);
        Ok(browser)
    }

    fn kill_all(&mut self) {
        // `wait` closes its stdin first.
        drop(self.janitor.as_mut().map(Child::wait));
    }
}

#[cfg(not(unix))]
impl Browser {
    fn spawn(mut command: Command, url: &str, folder: TempDir) -> io::Result<Self> {
        Ok(Self { process: command.arg(url).spawn()?, folder })
    }

    fn kill_all(&mut self) {
        drop(Command::new("taskkill").args(["/T", "/F", "/PID", &self.process.id().to_string()]).output());
        // The files stay locked until the last process has gone.
        for _ in 0..30 {
            if fs::remove_dir_all(self.folder.path()).is_ok() {
                break;
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.kill_all();
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
