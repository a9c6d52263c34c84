//! Takes three runs of the page through the same frames, in step, so that no frame's pixels need be kept.
//!
//! Two are without the script. Where those differ from each other, the page cannot be judged.

use std::path::Path;
use std::time::Duration;

use glsl_multiview::{Code, Diagnostic};
use indicatif::ProgressBar;
use serde_json::Value;
use tokio::time::{Instant, sleep};

use super::findings::{Eye, Findings, Frame};
use super::visit::{Progress, Step, Stop, Visit};
use super::{Args, scripts};
use crate::cli::browser::site::Site;

/// Before VR the clock moves in rounds. The first ones are a frame long, for an engine to start,
const FIRST_ROUNDS: u32 = 6;
const FRAME_MILLISECONDS: u32 = 14;
/// and so are all until this many have brought nothing. The page may then be waiting on a timer.
const SHORT_ROUNDS: u32 = 20;
const LONG_MILLISECONDS: u32 = 250;
/// A button may be there before it works, so it is pressed again after this many rounds.
const ROUNDS_PER_PRESS: u32 = 30;
/// The page gets this many rounds to enter VR, with a pause after each long one for work that we cannot see.
const MOST_ROUNDS: u32 = 100;
const PAUSE: Duration = Duration::from_millis(80);
/// The control run loads and enters this much later, so that what follows the real clock is sure to differ.
const LAG: Duration = Duration::from_millis(370);

/// Why a tour ended early.
pub enum Halt {
    /// The page brings an `auto.js` of its own, which must be kept out of the runs without the script.
    HasOwnScript,
    /// Only the run with the script failed.
    ScriptBroke(Diagnostic),
    Broken(Diagnostic),
}

impl Halt {
    fn of_page(stop: Stop) -> Self {
        Self::Broken(stop.into_error())
    }

    fn of_script(stop: Stop) -> Self {
        Self::ScriptBroke(stop.into_error())
    }
}

pub struct Tour {
    pub without: Visit,
    pub with: Visit,
    pub control: Visit,
    adds_script: bool,
    blocks_auto: bool,
}

/// The results of the runs without the script, with it, and of the control.
fn all<T>((without, with, control): (Result<T, Stop>, Result<T, Stop>, Result<T, Stop>)) -> Result<[T; 3], Halt> {
    let (without, control) = (without.map_err(Halt::of_page)?, control.map_err(Halt::of_page)?);
    Ok([without, with.map_err(Halt::of_script)?, control])
}

impl Tour {
    pub async fn start(site: &Site, browser: &Path, args: &Args, blocks_auto: bool) -> Result<Self, Diagnostic> {
        let mut plain = site.clone();
        plain.script.iter_mut().for_each(|script| script.is_added = false);
        let mut tour = Self {
            without: Visit::start(plain.clone(), browser, args, blocks_auto).await?,
            with: Visit::start(site.clone(), browser, args, false).await?,
            control: Visit::start(plain, browser, args, blocks_auto).await?,
            adds_script: site.script.is_some(),
            blocks_auto,
        };
        tokio::try_join!(tour.without.open(), tour.with.open())?;
        sleep(LAG).await;
        tour.control.open().await?;
        Ok(tour)
    }

    /// Ends when each run is about to draw its session's first frame.
    pub async fn enter(&mut self, args: &Args) -> Result<(), Halt> {
        let deadline = Instant::now() + 2 * Duration::from_secs(args.timeout.into());
        let (mut runs, mut pressed_in) = ([Progress::default(); 3], None);
        for round in 0..MOST_ROUNDS {
            let can_press = round >= FIRST_ROUNDS && runs[0].can_enter && runs.iter().any(|run| !run.has_session);
            let presses = can_press
                && match pressed_in {
                    Some(last) => round >= last + ROUNDS_PER_PRESS,
                    None => runs.iter().all(|run| run.can_enter) || round > MOST_ROUNDS / 2,
                };
            if presses {
                pressed_in = Some(round);
            }
            let is_short = round < pressed_in.unwrap_or(0) + SHORT_ROUNDS;
            let milliseconds = if is_short { FRAME_MILLISECONDS } else { LONG_MILLISECONDS };
            let Self { without, with, control, .. } = self;
            runs = all(tokio::join!(without.wait(milliseconds, presses), with.wait(milliseconds, presses), async {
                sleep(if presses { LAG } else { Duration::ZERO }).await;
                control.wait(milliseconds, presses).await
            }))?;
            self.check_baseline(runs[0].has_auto)?;
            if runs.iter().all(|run| run.wants_frame) {
                return self.check_script(runs[1]);
            }
            if Instant::now() > deadline {
                break;
            }
            if !is_short || pressed_in.is_some() {
                sleep(PAUSE).await;
            }
        }
        if let Some(run) = [runs[0], runs[2]].into_iter().find(|run| !run.wants_frame) {
            return Err(Halt::of_page(no_session(run, args)));
        }
        self.check_script(runs[1])?;
        Err(Halt::of_script(no_session(runs[1], args)))
    }

    fn check_baseline(&self, has_auto: bool) -> Result<(), Halt> {
        match (has_auto, self.blocks_auto) {
            (false, _) => Ok(()),
            (true, false) => Err(Halt::HasOwnScript),
            (true, true) => {
                Err(Halt::of_page(Stop::new("the page's own auto.js cannot be kept out", "take it out of the page")))
            }
        }
    }

    /// A page compared with itself would be the same, and prove nothing.
    fn check_script(&self, run: Progress) -> Result<(), Halt> {
        match self.adds_script {
            true if !run.has_run_script => {
                let help = "the page must be in UTF-8, and no service worker may answer for it";
                Err(Halt::of_page(Stop::new("the script could not be put in the page", help)))
            }
            false if !run.has_auto => Err(Halt::Broken(scripts::missing())),
            _ => Ok(()),
        }
    }

    pub async fn run(&mut self, count: u32, findings: &mut Findings, bar: &ProgressBar) -> Result<(), Halt> {
        for number in 0..count {
            let steps = tokio::join!(self.without.step(number), self.with.step(number), self.control.step(number));
            let [without, with, control] = all(steps)?;
            self.check_baseline(without.has_auto)?;
            if !without.has_session {
                let message = format!("the page ended its session in frame {number}, so the tour ended there");
                self.without.warnings.push(Diagnostic::warning(Code::Compare, message));
                break;
            }
            if !with.has_session {
                return Err(Halt::ScriptBroke(Diagnostic::error(Code::Compare, "the session ended")));
            }
            self.judge([&without, &with, &control], findings).await?;
            bar.inc(1);
        }
        // What the last frame has started may yet throw.
        all(tokio::join!(self.without.settle(), self.with.settle(), self.control.settle())).map(drop)
    }

    async fn judge(&mut self, [without, with, control]: [&Step; 3], findings: &mut Findings) -> Result<(), Halt> {
        let mut is_steady = true;
        if control.checksum != without.checksum {
            let pixels = self.control.call("exportEyes", &Value::Null).await.map_err(Halt::of_page)?;
            is_steady = self.compare(&pixels).await?.iter().all(|eye| eye.share == 0.0);
        }
        let mut pixels = Value::Null;
        if with.checksum != without.checksum {
            pixels = self.with.call("exportEyes", &Value::Null).await.map_err(Halt::of_script)?;
        }
        let eyes = self.compare(&pixels).await?;
        let is_new = |error: &&String| !without.gl_errors.contains(error) && !control.gl_errors.contains(error);
        let frame = Frame {
            eyes,
            is_steady,
            is_blank: without.is_blank,
            draws: [without.draws, with.draws],
            gl_error: with.gl_errors.iter().find(is_new).map(|name| self.with.tab.shown(name)),
        };
        if let Some(pictures) = findings.add(frame, self.with.tab.shown(&with.reason)) {
            *pictures = self.without.call("pictureEyes", &Value::Null).await.map_err(Halt::of_page)?;
        }
        Ok(())
    }

    async fn compare(&mut self, pixels: &Value) -> Result<[Eye; 2], Halt> {
        self.without.call("compareEyes", pixels).await.map_err(Halt::of_page)
    }
}

fn no_session(run: Progress, args: &Args) -> Stop {
    let other_button = "any warnings above may say why; --enter takes the CSS selector of another button";
    let (cause, help) = match &args.enter {
        _ if run.has_session => {
            ("it gave its session no layer, or asked for no frame".into(), "any warnings above may say why")
        }
        _ if run.can_enter => ("its button did not start one".into(), other_button),
        Some(selector) => (format!("nothing that is enabled matches --enter {selector}"), "check the selector"),
        None => ("it has no Enter VR button that is enabled".into(), other_button),
    };
    Stop::new(format!("the page started no session: {cause}"), help)
}
