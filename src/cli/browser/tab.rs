//! Opens the user's page in a browser of its own, and tells what it and its frames and workers do.

use std::path::{Path, PathBuf};
use std::time::Duration;

use glsl_multiview::{Code, Diagnostic};
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};

use super::devtools::{DevTools, Message};
use super::process::{self, START_TIMEOUT};
use super::site::{Served, Site};
use super::summary::one_line;

/// A page that has not loaded after this long is taken as it is.
pub const LOAD_LIMIT: Duration = Duration::from_secs(15);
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
const QUEUED_MISSES: usize = 64;

#[derive(clap::Args)]
pub struct PageArgs {
    /// An HTML file, with a ?query or #fragment if it needs one
    #[arg(value_name = "PAGE")]
    pub page: PathBuf,
    /// The folder to serve, for a page that loads files from above its own
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// Let the page reach the network, as for an engine on a CDN
    #[arg(long)]
    pub network: bool,
    /// Chrome, Chromium or Edge: a path or a command (found on this machine by default)
    #[arg(long, value_name = "PATH")]
    pub browser: Option<PathBuf>,
}

/// What each page, frame and worker gets before its first script.
pub struct Preparation {
    pub commands: Vec<(&'static str, Value)>,
    pub script: String,
}

pub enum Notice {
    /// The page has been opened, or has gone on to another.
    Navigated,
    Loaded,
    Threw {
        place: String,
        words: String,
    },
    /// A file could not be loaded, or the browser complained.
    Trouble(Diagnostic),
    /// It has been accepted.
    Dialog,
    Crashed,
    Closed,
    Other(Message),
}

pub struct Tab {
    devtools: DevTools,
    browser: PathBuf,
    misses: mpsc::Receiver<Diagnostic>,
    origin: String,
    url: String,
    is_online: bool,
    preparation: Preparation,
    /// The session of the page that the user named.
    page: String,
    /// Set until the page has been opened.
    start_deadline: Option<Instant>,
    /// The ids of the commands whose answers show that the browser is ready, and then the page.
    set_up: u64,
    prepared: u64,
}

impl Tab {
    pub async fn open(
        site: Site,
        browser: &Path,
        is_online: bool,
        preparation: Preparation,
    ) -> Result<Self, Diagnostic> {
        let (sender, misses) = mpsc::channel(QUEUED_MISSES);
        let Served { origin, url, cookie } = site.serve(sender).await?;
        let mut flags = process::network_flags(origin.trim_start_matches("http://"), is_online);
        flags.extend(FLAGS.iter().map(ToString::to_string));
        let mut devtools = DevTools::launch(browser, &flags)?;
        let mut set_up = devtools.send(BROWSER, "Browser.setDownloadBehavior", json!({ "behavior": "deny" }));
        if let Some(value) = cookie {
            let cookie =
                json!({ "name": "glsl-multiview", "value": value, "url": format!("{origin}/"), "httpOnly": true });
            set_up = devtools.send(BROWSER, "Storage.setCookies", json!({ "cookies": [cookie] }));
        }
        let (browser, page, start_deadline) = (browser.to_owned(), String::new(), Some(Instant::now() + START_TIMEOUT));
        Ok(Self {
            devtools,
            browser,
            misses,
            origin,
            url,
            is_online,
            preparation,
            page,
            start_deadline,
            set_up,
            prepared: 0,
        })
    }

    /// Nothing once `deadline` has passed. It does not count until the page has been opened.
    pub async fn next(&mut self, deadline: Instant) -> Result<Option<Notice>, Diagnostic> {
        loop {
            let notice = tokio::select! {
                biased;
                () = sleep_until(self.start_deadline.unwrap_or(deadline)) => return match self.start_deadline {
                    Some(_) => Err(process::unusable(&self.browser, "it did not open the page")),
                    None => Ok(None),
                },
                Some(miss) = self.misses.recv() => Some(Notice::Trouble(miss)),
                message = self.devtools.receive() => {
                    self.on_message(message.map_err(|ending| process::unusable(&self.browser, &ending))?)
                }
            };
            if notice.is_some() {
                return Ok(notice);
            }
        }
    }

    /// Gives the id of the answer, which comes when the expression's promise has settled. It counts as the user's act.
    pub fn evaluate(&mut self, expression: &str) -> u64 {
        let params =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true, "userGesture": true });
        self.devtools.send(&self.page, "Runtime.evaluate", params)
    }

    /// The page answers this when it has done all that came before.
    pub fn ping(&mut self) -> u64 {
        self.evaluate("new Promise((done) => setTimeout(done))")
    }

    fn on_message(&mut self, message: Message) -> Option<Notice> {
        let (params, is_from_page) = (&message.params, message.session_id == self.page);
        match message.method.as_str() {
            "Target.attachedToTarget" => self.prepare(text(&params["sessionId"]), text(&params["targetInfo"]["type"])),
            "Page.javascriptDialogOpening" => {
                self.devtools.send(&message.session_id, "Page.handleJavaScriptDialog", json!({ "accept": true }));
                return Some(Notice::Dialog);
            }
            "Page.frameNavigated" if is_from_page && params["frame"]["parentId"].is_null() => {
                if self.start_deadline.is_none() || params["frame"]["url"] != "about:blank" {
                    self.start_deadline = None;
                    return Some(Notice::Navigated);
                }
            }
            "Page.loadEventFired" if is_from_page && self.start_deadline.is_none() => return Some(Notice::Loaded),
            "Runtime.exceptionThrown" => return Some(self.thrown(&params["exceptionDetails"])),
            "Log.entryAdded" => return self.logged(&params["entry"]).map(Notice::Trouble),
            "Inspector.targetCrashed" if is_from_page => return Some(Notice::Crashed),
            "Target.detachedFromTarget" if params["sessionId"] == self.page => return Some(Notice::Closed),
            _ if message.id == Some(self.set_up) => {
                attach_to_children(&mut self.devtools, BROWSER, &["page", "shared_worker", "service_worker"])
            }
            _ if message.id == Some(self.prepared) => {
                // Sent any sooner, this can overtake the commands that put the script in.
                self.devtools.send(&self.page, "Page.navigate", json!({ "url": self.url }));
            }
            _ => return Some(Notice::Other(message)),
        }
        None
    }

    /// Puts the script into a page, frame or worker that waits to run its first.
    fn prepare(&mut self, session: &str, kind: &str) {
        let (devtools, Preparation { commands, script }) = (&mut self.devtools, &self.preparation);
        devtools.send(session, "Runtime.enable", json!({}));
        devtools.send(session, "Log.enable", json!({}));
        for (method, params) in commands {
            devtools.send(session, method, params.clone());
        }
        if matches!(kind, "page" | "iframe") {
            devtools.send(session, "Page.enable", json!({}));
            let params = json!({ "source": script, "runImmediately": true });
            devtools.send(session, "Page.addScriptToEvaluateOnNewDocument", params);
        } else {
            devtools.send(session, "Runtime.evaluate", json!({ "expression": script }));
        }
        attach_to_children(devtools, session, &["iframe", "worker"]);
        devtools.send(session, "Runtime.runIfWaitingForDebugger", json!({}));
        if kind == "page" && self.page.is_empty() {
            session.clone_into(&mut self.page);
            self.prepared = self.ping();
        }
    }

    /// `details` is an `exceptionDetails` of the protocol.
    pub fn thrown(&self, details: &Value) -> Notice {
        let exception = &details["exception"];
        let thrown =
            [&exception["description"], &exception["value"], &details["text"]].into_iter().find(|it| !it.is_null());
        let thrown = thrown.map(|it| it.as_str().map_or_else(|| it.to_string(), str::to_owned)).unwrap_or_default();
        let place = match (details["url"].as_str(), details["lineNumber"].as_u64()) {
            (Some(url), Some(line)) => format!(" at {}:{}", self.shown(url), line + 1),
            _ => String::new(),
        };
        Notice::Threw { place, words: self.shown(&thrown) }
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
    pub fn shown(&self, words: &str) -> String {
        one_line(&words.lines().next().unwrap_or_default().replace(&self.origin, ""))
    }
}

/// Each then waits for `Runtime.runIfWaitingForDebugger`.
fn attach_to_children(devtools: &mut DevTools, session: &str, kinds: &[&str]) {
    let filter = Value::from_iter(kinds.iter().map(|kind| json!({ "type": kind })));
    let params = json!({ "autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true, "filter": filter });
    devtools.send(session, "Target.setAutoAttach", params);
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
