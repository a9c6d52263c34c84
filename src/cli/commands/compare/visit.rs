//! One run of the page. `js/src/tour/index.js` is the other end.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::time::Duration;

use glsl_multiview::{Code, Diagnostic};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::time::Instant;

use super::{Args, scripts};
use crate::cli::browser::devtools::Message;
use crate::cli::browser::site::Site;
use crate::cli::browser::tab::{LOAD_LIMIT, Notice, Preparation, Tab, text};

/// One file often leads to the next, so loading is over only after a pause this long.
const QUIET: Duration = Duration::from_millis(100);
/// Requests of these types may never end.
const STREAMS: &[&str] = &["Media", "EventSource", "WebSocket", "Ping"];
/// A page that throws in every frame may never say the same thing twice.
const MAX_EXCEPTIONS: usize = 10_000;
const MAX_WARNINGS: usize = 10;

/// How far the page has come towards VR.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    pub can_enter: bool,
    pub has_session: bool,
    pub wants_frame: bool,
    pub has_auto: bool,
    pub has_run_script: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    pub checksum: u32,
    /// Each eye has one colour.
    pub is_blank: bool,
    pub draws: u64,
    pub gl_errors: Vec<String>,
    pub has_session: bool,
    pub has_auto: bool,
    /// Why `auto.js` says that it draws two passes, or nothing.
    pub reason: String,
}

/// Why a visit cannot go on.
pub enum Stop {
    /// It has gone on to another page.
    Navigated,
    Failed(Diagnostic),
}

impl Stop {
    pub fn new(cause: impl Into<String>, help: &str) -> Self {
        Self::Failed(Diagnostic::error(Code::Compare, cause).with_help(help))
    }

    pub fn into_error(self) -> Diagnostic {
        match self {
            Self::Navigated => Diagnostic::error(Code::Compare, "the page went on to another page")
                .with_help("name the page that draws in VR"),
            Self::Failed(error) => error,
        }
    }
}

pub struct Visit {
    pub tab: Tab,
    timeout: Duration,
    is_loaded: bool,
    /// The URLs of the requests that are under way, by id.
    requests: BTreeMap<String, String>,
    /// When the network was last used.
    last_request: Instant,
    waits_for_network: bool,
    dialogs: usize,
    /// The place of each exception, by its words.
    pub exceptions: BTreeMap<String, String>,
    pub warnings: Vec<Diagnostic>,
}

impl Visit {
    pub async fn start(site: Site, browser: &Path, args: &Args, blocks_auto: bool) -> Result<Self, Diagnostic> {
        let script = scripts::tour(&json!({ "enter": args.enter, "blocksAuto": blocks_auto }));
        // The software renderer draws the flat view too, so it is small.
        let window = json!({ "width": 320, "height": 200, "deviceScaleFactor": 1, "mobile": false });
        let no_bodies = json!({ "maxTotalBufferSize": 1, "maxResourceBufferSize": 1 });
        let commands = vec![("Network.enable", no_bodies), ("Emulation.setDeviceMetricsOverride", window)];
        Ok(Self {
            tab: Tab::open(site, browser, args.opened.network, Preparation { commands, script }).await?,
            timeout: Duration::from_secs(args.timeout.into()),
            is_loaded: false,
            requests: BTreeMap::new(),
            last_request: Instant::now(),
            waits_for_network: true,
            dialogs: 0,
            exceptions: BTreeMap::new(),
            warnings: Vec::new(),
        })
    }

    /// Waits for the browser to open the page. An error is the browser's, and not the page's.
    pub async fn open(&mut self) -> Result<(), Diagnostic> {
        while !matches!(self.tab.next(Instant::now()).await?, Some(Notice::Navigated) | None) {}
        Ok(())
    }

    pub async fn load(&mut self) -> Result<(), Stop> {
        let deadline = Instant::now() + LOAD_LIMIT.min(self.timeout);
        while !self.is_loaded && Instant::now() < deadline {
            match self.listen(deadline).await {
                Ok(_) | Err(Stop::Navigated) => {}
                Err(stop) => return Err(stop),
            }
        }
        self.is_loaded = true;
        Ok(())
    }

    /// Lets the page's clock run for a while outside VR.
    pub async fn wait(&mut self, milliseconds: u32, enters: bool) -> Result<Progress, Stop> {
        self.load().await?;
        let waited = async {
            if enters {
                self.call::<()>("enter", &Value::Null).await?;
            }
            self.settle().await?;
            self.call("wait", &json!(milliseconds)).await
        };
        match waited.await {
            Err(Stop::Navigated) => Ok(Progress::default()),
            result => result,
        }
    }

    pub async fn step(&mut self, frame: u32) -> Result<Step, Stop> {
        self.settle().await?;
        self.call("step", &json!(frame)).await
    }

    /// Waits for what the page is loading, so that it arrives in the same frame of every run.
    pub async fn settle(&mut self) -> Result<(), Stop> {
        let deadline = Instant::now() + LOAD_LIMIT;
        loop {
            self.call::<()>("settle", &Value::Null).await?;
            let is_quiet =
                |it: &Self| !it.waits_for_network || it.requests.is_empty() && it.last_request.elapsed() >= QUIET;
            if is_quiet(self) {
                return Ok(());
            }
            while !is_quiet(self) {
                self.listen(if self.requests.is_empty() { deadline.min(self.last_request + QUIET) } else { deadline })
                    .await?;
                if Instant::now() >= deadline {
                    self.stop_waiting();
                    return Ok(());
                }
            }
        }
    }

    /// A request that is stuck is forgotten. A page that makes new ones without end is not waited for again.
    fn stop_waiting(&mut self) {
        self.waits_for_network = self.last_request.elapsed() > LOAD_LIMIT / 2;
        let file = std::mem::take(&mut self.requests).into_values().next().unwrap_or_else(|| "its files".into());
        self.warn(Diagnostic::warning(Code::Compare, format!("gave up waiting for the page to load {file}")));
    }

    /// Calls a method of the tour.
    pub async fn call<T: DeserializeOwned>(&mut self, method: &str, argument: &Value) -> Result<T, Stop> {
        let id = self.tab.evaluate(&format!("glslMultiviewTour.{method}({argument})"));
        let deadline = Instant::now() + self.timeout;
        let mut result = loop {
            match self.listen(deadline).await? {
                Some(message) if message.id == Some(id) => break message.result,
                _ if Instant::now() >= deadline => return Err(self.hung()),
                _ => {}
            }
        };
        // The browser refuses the call when the page is being replaced.
        if result.is_null() {
            return Err(Stop::Navigated);
        }
        let cause = match (self.tab.thrown(&result["exceptionDetails"]), result["result"]["value"].take()) {
            (Notice::Threw { words, .. }, _) if !words.is_empty() => words,
            (_, value) => match serde_json::from_value(value) {
                Ok(value) => return Ok(value),
                Err(error) => self.tab.shown(&error.to_string()),
            },
        };
        let help = "--enter takes a CSS selector, and the page must stay on its own address";
        Err(Stop::new(format!("the page could not be driven: {cause}"), help))
    }

    /// The exceptions that neither of the other runs threw. Numbers in their words may vary from run to run.
    pub fn exceptions_beyond(&self, others: [&Self; 2]) -> Vec<String> {
        let kind = |words: &String| words.replace(|c: char| c.is_ascii_digit(), "");
        let mut known: HashSet<_> = others.iter().flat_map(|other| other.exceptions.keys()).map(kind).collect();
        let new = self.exceptions.iter().filter(|(words, _)| known.insert(kind(words)));
        new.map(|(words, place)| format!("the page threw{place}: {words}")).collect()
    }

    fn hung(&self) -> Stop {
        let seconds = self.timeout.as_secs();
        if self.dialogs > MAX_WARNINGS {
            let cause = format!("the page opened one dialog after another for {seconds} s");
            return Stop::new(cause, "each is accepted with no text; give the page a ?query that skips them");
        }
        let help = "look for a loop that never ends; if the page is only slow, raise --timeout";
        Stop::new(format!("the page hung: it did not answer for {seconds} s"), help)
    }

    /// Takes in one notice, unless `deadline` comes first. Gives it if it is an answer.
    async fn listen(&mut self, deadline: Instant) -> Result<Option<Message>, Stop> {
        match self.tab.next(deadline).await.map_err(Stop::Failed)? {
            Some(Notice::Navigated) => {
                self.is_loaded = false;
                self.requests.clear();
                return Err(Stop::Navigated);
            }
            Some(Notice::Loaded) => self.is_loaded = true,
            Some(Notice::Threw { place, words }) if self.exceptions.len() < MAX_EXCEPTIONS => {
                self.exceptions.entry(words).or_insert(place);
            }
            Some(Notice::Trouble(mut warning)) => {
                warning.code = Code::Compare;
                self.warn(warning);
            }
            Some(Notice::Dialog) => {
                self.dialogs += 1;
                self.warn(Diagnostic::warning(Code::Compare, "the page opened a dialog, which was accepted"));
            }
            Some(Notice::Crashed) => return Err(Stop::new("the page crashed", "it may have run out of memory")),
            Some(Notice::Closed) => return Err(Stop::new("the page closed itself", "name the page that draws in VR")),
            Some(Notice::Other(message)) if message.id.is_some() => return Ok(Some(message)),
            Some(Notice::Other(message)) => self.follow_request(&message),
            Some(Notice::Threw { .. }) | None => {}
        }
        Ok(None)
    }

    fn follow_request(&mut self, Message { method, params, .. }: &Message) {
        let (id, kind, url) = (text(&params["requestId"]), text(&params["type"]), text(&params["request"]["url"]));
        // The browser does not always tell when a worker has got its script from a blob.
        let may_not_end = STREAMS.contains(&kind) || url.starts_with("blob:") && matches!(kind, "Script" | "Other");
        let is_news = match method.as_str() {
            "Network.requestWillBeSent" if !may_not_end => {
                self.requests.insert(id.into(), self.tab.shown(url));
                true
            }
            "Network.loadingFinished" | "Network.loadingFailed" => self.requests.remove(id).is_some(),
            _ => false,
        };
        if is_news {
            self.last_request = Instant::now();
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
