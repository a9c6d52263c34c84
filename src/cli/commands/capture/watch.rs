//! Opens the page, and tells what it and its frames and workers link and throw, until it is time to stop.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glsl_multiview::{Code, Diagnostic};
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};

use super::program::Program;
use super::site::Site;
use crate::cli::browser::devtools::{DevTools, Message};
use crate::cli::browser::process::{self, OFFLINE, ONLINE, START_TIMEOUT};
use crate::cli::browser::summary::one_line;

const HOOK: &str = include_str!("../../../../js/src/viewer/capture.js");
/// The function through which the hook reports. It gets through even from a script that never ends.
const BINDING: &str = "glslMultiviewCapture";
/// The session of the browser itself.
const BROWSER: &str = "";
/// Nobody looks at the page or clicks on it, and it should run as if somebody did.
const FLAGS: &[&str] = &[
    "--autoplay-policy=no-user-gesture-required",
    "--mute-audio",
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-renderer-backgrounding",
];

/// The clock starts when the page has loaded, or after this long.
const LOAD_LIMIT: Duration = Duration::from_secs(15);
/// Without `--seconds`, the page is left when it has linked nothing new for this long,
const QUIET: Duration = Duration::from_secs(5);
/// or else after this long.
const DEFAULT_LIMIT: Duration = Duration::from_secs(60);
/// For the script that is running when the time is up, which may be linking a whole scene.
const FINISH_LIMIT: Duration = Duration::from_secs(10);
const QUEUED_MISSES: usize = 64;

pub enum Event {
    /// A program that has not come before.
    Linked(Program),
    Trouble(Diagnostic),
    /// The watch ends, and the page may have had more to link.
    CutShort(Diagnostic),
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Loading,
    Running { since: Instant },
    Finishing,
    Over,
}

pub struct Watch {
    devtools: DevTools,
    browser: PathBuf,
    misses: mpsc::Receiver<Diagnostic>,
    origin: String,
    url: String,
    is_online: bool,
    seconds: Option<Duration>,
    /// The session of the page that the user named.
    page: String,
    phase: Phase,
    deadline: Instant,
    /// The id of a command that does nothing. The page answers it when it has done all that came before.
    ping: u64,
    seen: HashSet<u64>,
}

impl Watch {
    pub async fn start(
        site: Site,
        browser: &Path,
        is_online: bool,
        seconds: Option<Duration>,
    ) -> Result<Self, Diagnostic> {
        let (sender, misses) = mpsc::channel(QUEUED_MISSES);
        let (origin, url) = site.serve(sender).await?;
        let mut devtools = DevTools::launch(browser, &[FLAGS, if is_online { ONLINE } else { OFFLINE }].concat())?;
        devtools.send(BROWSER, "Browser.setDownloadBehavior", json!({ "behavior": "deny" }));
        attach_to_children(&mut devtools, BROWSER, &["page", "shared_worker", "service_worker"]);
        let (browser, page, seen) = (browser.to_owned(), String::new(), HashSet::new());
        let (phase, deadline) = (Phase::Starting, Instant::now() + START_TIMEOUT);
        Ok(Self { devtools, browser, misses, origin, url, is_online, seconds, page, phase, deadline, ping: 0, seen })
    }

    /// Nothing once it is time to stop.
    pub async fn next(&mut self) -> Result<Option<Event>, Diagnostic> {
        while self.phase != Phase::Over {
            let event = tokio::select! {
                biased;
                () = sleep_until(self.deadline) => self.on_deadline()?,
                Some(miss) = self.misses.recv() => Some(Event::Trouble(miss)),
                message = self.devtools.receive() => match message {
                    Ok(message) => self.on_message(&message),
                    Err(ending) => return Err(process::unusable(&self.browser, &ending)),
                },
            };
            if event.is_some() {
                return Ok(event);
            }
        }
        Ok(None)
    }

    fn enter(&mut self, phase: Phase, limit: Duration) {
        (self.phase, self.deadline) = (phase, Instant::now() + limit);
    }

    fn start_clock(&mut self) {
        self.enter(Phase::Running { since: Instant::now() }, self.seconds.unwrap_or(QUIET));
    }

    fn cut_short(&mut self, message: &str, help: &str) -> Event {
        self.phase = Phase::Over;
        Event::CutShort(Diagnostic::warning(Code::Capture, message).with_help(help))
    }

    fn on_deadline(&mut self) -> Result<Option<Event>, Diagnostic> {
        let help = "it may have more programs to link; --seconds gives it longer";
        match self.phase {
            Phase::Starting => return Err(process::unusable(&self.browser, "it did not open the page")),
            Phase::Loading => self.start_clock(),
            Phase::Running { since } if self.seconds.is_none() && since.elapsed() >= DEFAULT_LIMIT => {
                return Ok(Some(self.cut_short("the page was still linking programs when the time was up", help)));
            }
            Phase::Running { .. } => {
                self.send_ping();
                self.enter(Phase::Finishing, FINISH_LIMIT);
            }
            Phase::Finishing | Phase::Over => {
                return Ok(Some(self.cut_short("the page was still busy when the time was up", help)));
            }
        }
        Ok(None)
    }

    fn on_message(&mut self, message: &Message) -> Option<Event> {
        let (params, is_from_page) = (&message.params, message.session_id == self.page);
        match message.method.as_str() {
            "Target.attachedToTarget" => self.prepare(text(&params["sessionId"]), text(&params["targetInfo"]["type"])),
            "Page.javascriptDialogOpening" => {
                self.devtools.send(&message.session_id, "Page.handleJavaScriptDialog", json!({ "accept": true }));
            }
            "Page.frameNavigated" if self.phase == Phase::Starting && params["frame"]["url"] != "about:blank" => {
                self.enter(Phase::Loading, LOAD_LIMIT);
            }
            "Page.loadEventFired" if is_from_page && self.phase == Phase::Loading => self.start_clock(),
            "Runtime.bindingCalled" => return self.on_link(text(&params["payload"])),
            "Runtime.exceptionThrown" => return Some(Event::Trouble(self.thrown(&params["exceptionDetails"]))),
            "Log.entryAdded" => return self.logged(&params["entry"]).map(Event::Trouble),
            "Inspector.targetCrashed" if is_from_page => {
                return Some(self.cut_short("the page crashed", "it may have run out of memory"));
            }
            "Target.detachedFromTarget" if params["sessionId"] == self.page => self.phase = Phase::Over,
            _ if message.id == Some(self.ping) => self.on_ping_answered(),
            _ => {}
        }
        None
    }

    /// Puts the hook into a page, frame or worker that waits to run its first script.
    fn prepare(&mut self, session: &str, kind: &str) {
        let devtools = &mut self.devtools;
        devtools.send(session, "Runtime.enable", json!({}));
        devtools.send(session, "Log.enable", json!({}));
        devtools.send(session, "Runtime.addBinding", json!({ "name": BINDING }));
        if matches!(kind, "page" | "iframe") {
            devtools.send(session, "Page.enable", json!({}));
            devtools.send(
                session,
                "Page.addScriptToEvaluateOnNewDocument",
                json!({ "source": HOOK, "runImmediately": true }),
            );
        } else {
            devtools.send(session, "Runtime.evaluate", json!({ "expression": HOOK }));
        }
        attach_to_children(devtools, session, &["iframe", "worker"]);
        devtools.send(session, "Runtime.runIfWaitingForDebugger", json!({}));
        if kind == "page" && self.page.is_empty() {
            session.clone_into(&mut self.page);
            self.send_ping();
        }
    }

    fn send_ping(&mut self) {
        let params = json!({ "expression": "new Promise((done) => setTimeout(done))", "awaitPromise": true });
        self.ping = self.devtools.send(&self.page, "Runtime.evaluate", params);
    }

    fn on_ping_answered(&mut self) {
        if self.phase == Phase::Starting {
            // Sent any sooner, this can overtake the commands that put the hook in.
            self.devtools.send(&self.page, "Page.navigate", json!({ "url": self.url }));
        } else {
            self.phase = Phase::Over;
        }
    }

    fn on_link(&mut self, json: &str) -> Option<Event> {
        let program: Program = serde_json::from_str(json).ok()?;
        if !self.seen.insert(self.seen.hasher().hash_one(&program)) {
            return None;
        }
        if let (Phase::Running { since }, None) = (self.phase, self.seconds) {
            self.deadline = (Instant::now() + QUIET).min(since + DEFAULT_LIMIT);
        }
        Some(Event::Linked(program))
    }

    fn thrown(&self, details: &Value) -> Diagnostic {
        let exception = &details["exception"];
        let thrown =
            [&exception["description"], &exception["value"], &details["text"]].into_iter().find(|it| !it.is_null());
        let thrown = thrown.map(|it| it.as_str().map_or_else(|| it.to_string(), str::to_owned)).unwrap_or_default();
        let place = match (details["url"].as_str(), details["lineNumber"].as_u64()) {
            (Some(url), Some(line)) => format!(" at {}:{}", self.shown(url), line + 1),
            _ => String::new(),
        };
        Diagnostic::warning(Code::Capture, format!("the page threw{place}: {}", self.shown(&thrown)))
    }

    /// An error that the browser itself puts in the console.
    fn logged(&self, entry: &Value) -> Option<Diagnostic> {
        let (url, words) = (text(&entry["url"]), self.shown(text(&entry["text"])));
        // A worker's exceptions come through its own session too.
        if entry["level"] != "error" || entry["source"] == "worker" {
            return None;
        }
        if entry["source"] != "network" {
            return Some(Diagnostic::warning(Code::Capture, format!("the browser says: {words}")));
        }
        // The server says more of its own files.
        if url.starts_with(&self.origin) {
            return None;
        }
        let cannot_load =
            |cause| Diagnostic::warning(Code::Capture, format!("cannot load {}: {cause}", self.shown(url)));
        if self.is_online || !words.contains("ERR_NAME_NOT_RESOLVED") {
            return Some(cannot_load(words.as_str()));
        }
        Some(cannot_load("the browser is offline").with_help("pass --network, or put a copy in the page's folder"))
    }

    /// The first line, with our URLs as paths.
    fn shown(&self, words: &str) -> String {
        one_line(&words.lines().next().unwrap_or_default().replace(&self.origin, ""))
    }
}

/// Each then waits for `Runtime.runIfWaitingForDebugger`.
fn attach_to_children(devtools: &mut DevTools, session: &str, kinds: &[&str]) {
    let filter = Value::from_iter(kinds.iter().map(|kind| json!({ "type": kind })));
    let params = json!({ "autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true, "filter": filter });
    devtools.send(session, "Target.setAutoAttach", params);
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
