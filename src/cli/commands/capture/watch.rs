//! Tells what the page links and throws, until it is time to stop.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::path::Path;
use std::time::Duration;

use glsl_multiview::{Code, Diagnostic};
use serde_json::json;
use tokio::time::Instant;

use super::program::Program;
use crate::cli::browser::site::Site;
use crate::cli::browser::tab::{LOAD_LIMIT, Notice, Preparation, Tab, text};

const HOOK: &str = include_str!("../../../../js/src/viewer/capture.js");
/// The function through which the hook reports. It gets through even from a script that never ends.
const BINDING: &str = "glslMultiviewCapture";

/// Without `--seconds`, the page is left when it has linked nothing new for this long,
const QUIET: Duration = Duration::from_secs(5);
/// or else after this long.
const DEFAULT_LIMIT: Duration = Duration::from_secs(60);
/// For the script that is running when the time is up, which may be linking a whole scene.
const FINISH_LIMIT: Duration = Duration::from_secs(10);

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
    Finishing { ping: u64 },
    Over,
}

pub struct Watch {
    tab: Tab,
    seconds: Option<Duration>,
    phase: Phase,
    deadline: Instant,
    seen: HashSet<u64>,
}

impl Watch {
    pub async fn start(
        site: Site,
        browser: &Path,
        is_online: bool,
        seconds: Option<Duration>,
    ) -> Result<Self, Diagnostic> {
        let commands = vec![("Runtime.addBinding", json!({ "name": BINDING }))];
        let tab = Tab::open(site, browser, is_online, Preparation { commands, script: HOOK.into() }).await?;
        Ok(Self { tab, seconds, phase: Phase::Starting, deadline: Instant::now(), seen: HashSet::new() })
    }

    /// Nothing once it is time to stop.
    pub async fn next(&mut self) -> Result<Option<Event>, Diagnostic> {
        while self.phase != Phase::Over {
            let event = match self.tab.next(self.deadline).await? {
                Some(notice) => self.on_notice(notice),
                None => self.on_deadline(),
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

    fn on_deadline(&mut self) -> Option<Event> {
        let help = "it may have more programs to link; --seconds gives it longer";
        match self.phase {
            Phase::Starting | Phase::Loading => self.start_clock(),
            Phase::Running { since } if self.seconds.is_none() && since.elapsed() >= DEFAULT_LIMIT => {
                return Some(self.cut_short("the page was still linking programs when the time was up", help));
            }
            Phase::Running { .. } => {
                let ping = self.tab.ping();
                self.enter(Phase::Finishing { ping }, FINISH_LIMIT);
            }
            Phase::Finishing { .. } | Phase::Over => {
                return Some(self.cut_short("the page was still busy when the time was up", help));
            }
        }
        None
    }

    fn on_notice(&mut self, notice: Notice) -> Option<Event> {
        match (notice, self.phase) {
            (Notice::Navigated, Phase::Starting) => self.enter(Phase::Loading, LOAD_LIMIT),
            (Notice::Loaded, Phase::Loading) => self.start_clock(),
            (Notice::Threw { place, words }, _) => {
                let message = format!("the page threw{place}: {words}");
                return Some(Event::Trouble(Diagnostic::warning(Code::Capture, message)));
            }
            (Notice::Trouble(warning), _) => return Some(Event::Trouble(warning)),
            (Notice::Crashed, _) => return Some(self.cut_short("the page crashed", "it may have run out of memory")),
            (Notice::Closed, _) => self.phase = Phase::Over,
            (Notice::Other(message), _) if message.method == "Runtime.bindingCalled" => {
                return self.on_link(text(&message.params["payload"]));
            }
            (Notice::Other(message), Phase::Finishing { ping }) if message.id == Some(ping) => self.phase = Phase::Over,
            _ => {}
        }
        None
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
}
