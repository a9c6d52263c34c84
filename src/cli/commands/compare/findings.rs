//! What a tour found, and the verdict.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::cli::browser::job::Pictures;
use crate::cli::messages::terminal::counted;

/// The report has pictures of so many frames spread over the tour, and of as many of the worst.
const PICTURED: usize = 12;
const MAX_LISTED: usize = 5;
/// `auto.js` starts in two passes, so a reason is worth telling only if it held for more frames than this.
const STARTING_FRAMES: usize = 20;
pub const CAVEAT: &str =
    "This was an emulated headset. Only a real one can tell the frame rate, antialiasing, and faults of its driver.";

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Same,
    Different,
    Inconclusive,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Different => "different",
            Self::Inconclusive => "inconclusive",
        }
    }
}

#[derive(Clone, Copy, Deserialize)]
pub struct Eye {
    /// Of its pixels, those that are off.
    pub share: f64,
    pub differs: bool,
}

pub struct Frame {
    pub eyes: [Eye; 2],
    /// The two runs without the script agree.
    pub is_steady: bool,
    pub is_blank: bool,
    /// Without the script, and with it.
    pub draws: [u64; 2],
    /// One that only the run with the script had.
    pub gl_error: Option<String>,
}

impl Frame {
    pub fn is_one_pass(&self) -> bool {
        self.draws[1] < self.draws[0]
    }

    fn looks_different(&self) -> bool {
        self.is_steady && self.eyes.iter().any(|eye| eye.differs)
    }

    pub fn verdict(&self) -> Verdict {
        match self.is_steady {
            _ if self.looks_different() || self.gl_error.is_some() => Verdict::Different,
            true => Verdict::Same,
            false => Verdict::Inconclusive,
        }
    }

    /// Orders frames by how much they are worth looking at.
    fn badness(&self) -> (bool, bool, u32) {
        let share = self.eyes[0].share.max(self.eyes[1].share);
        (self.verdict() == Verdict::Different, self.is_steady, (share * 1e6) as u32)
    }
}

#[derive(Default)]
pub struct Findings {
    pub frames: Vec<Frame>,
    /// Each eye's, by frame.
    pub pictures: BTreeMap<usize, Vec<Pictures>>,
    /// Every so many frames are pictured, if there is to be a report.
    stride: Option<usize>,
    /// How many frames `auto.js` gave each reason for two passes.
    reasons: BTreeMap<String, usize>,
    /// What went wrong only with the script, besides its frames.
    pub errors: Vec<String>,
}

impl Findings {
    pub fn new(frames: usize, keeps_pictures: bool) -> Self {
        Self { stride: keeps_pictures.then(|| frames.div_ceil(PICTURED)), ..Self::default() }
    }

    /// Gives the place for the frame's pictures, if they are wanted.
    pub fn add(&mut self, frame: Frame, reason: String) -> Option<&mut Vec<Pictures>> {
        if !reason.is_empty() && !frame.is_one_pass() {
            *self.reasons.entry(reason).or_default() += 1;
        }
        let number = self.frames.len();
        self.frames.push(frame);
        let stride = self.stride?;
        let mut ranked: Vec<_> = self.pictures.keys().copied().chain([number]).collect();
        ranked.sort_by_key(|&it| std::cmp::Reverse(self.frames[it].badness()));
        let differs = |it: &usize| self.frames[*it].verdict() == Verdict::Different;
        let first = ranked.iter().copied().filter(differs).min();
        let worst: Vec<_> =
            ranked.iter().copied().filter(differs).take(PICTURED).chain(first).chain([ranked[0]]).collect();
        let is_kept = |it: &usize| it % stride == stride / 2 || worst.contains(it);
        self.pictures.retain(|it, _| is_kept(it));
        is_kept(&number).then(|| self.pictures.entry(number).or_default())
    }

    /// The first of those that are worst.
    pub fn worst(&self) -> Option<usize> {
        self.pictures.keys().copied().rev().max_by_key(|&it| self.frames[it].badness())
    }

    fn numbers(&self, test: impl Fn(&Frame) -> bool) -> Vec<usize> {
        (0..self.frames.len()).filter(|&it| test(&self.frames[it])).collect()
    }

    fn mostly_varies(&self) -> bool {
        2 * self.numbers(|frame| !frame.is_steady).len() > self.frames.len()
    }

    /// Why the frames cannot show that the script is right.
    fn doubt(&self) -> Option<&'static str> {
        if self.mostly_varies() {
            Some("most frames differ even between two runs without the script")
        } else if self.frames.iter().all(|frame| frame.is_blank || !frame.is_steady) {
            Some("the page showed nothing but a plain colour")
        } else {
            None
        }
    }

    pub fn verdict(&self) -> Verdict {
        let has_errors = !self.errors.is_empty() || self.frames.iter().any(|frame| frame.gl_error.is_some());
        // Where most frames vary, two runs may agree on one by chance.
        if has_errors || !self.mostly_varies() && self.frames.iter().any(Frame::looks_different) {
            Verdict::Different
        } else if self.doubt().is_some() {
            Verdict::Inconclusive
        } else {
            Verdict::Same
        }
    }

    /// The medians, over the frames in which the page draws.
    fn draw_calls(&self) -> [u64; 2] {
        [0, 1].map(|run| {
            let mut draws: Vec<_> = self.frames.iter().filter(|it| it.draws[0] > 0).map(|it| it.draws[run]).collect();
            draws.sort_unstable();
            draws.get(draws.len() / 2).copied().unwrap_or(0)
        })
    }

    fn reason(&self) -> Option<&str> {
        let (reason, &count) = self.reasons.iter().max_by_key(|(_, count)| **count)?;
        (count > STARTING_FRAMES || !self.frames.iter().any(Frame::is_one_pass)).then_some(reason)
    }

    fn all_errors(&self) -> Vec<String> {
        let mut frames_by_error: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (number, frame) in self.frames.iter().enumerate() {
            frame.gl_error.iter().for_each(|name| frames_by_error.entry(name).or_default().push(number));
        }
        let gl_errors = frames_by_error.iter().map(|(name, frames)| format!("GL error {name} in {}", listed(frames)));
        self.errors.iter().cloned().chain(gl_errors).collect()
    }

    /// What follows the verdict's name.
    pub fn headline(&self) -> String {
        let (different, total) = (self.numbers(Frame::looks_different), self.frames.len());
        match self.verdict() {
            Verdict::Same => format!("both eyes match in {}", counted(self.numbers(|it| it.is_steady).len(), "frame")),
            Verdict::Inconclusive => self.doubt().unwrap_or_default().to_owned(),
            Verdict::Different if different.is_empty() => "the script brings errors".to_owned(),
            Verdict::Different => {
                let differs = |eye: usize| different.iter().any(|&it| self.frames[it].eyes[eye].differs);
                let eyes = match (differs(0), differs(1)) {
                    (true, true) => "both eyes differ",
                    (true, false) => "the left eye differs",
                    (false, _) => "the right eye differs",
                };
                let most =
                    different.iter().flat_map(|&it| self.frames[it].eyes).map(|eye| eye.share).fold(0.0, f64::max);
                let count = different.len();
                format!(
                    "{eyes} in {count} of {total} frames, by up to {} of the pixels: {}",
                    percent(most),
                    listed(&different)
                )
            }
        }
    }

    pub fn details(&self) -> Vec<String> {
        let errors = self.all_errors();
        let mut lines: Vec<_> =
            errors.iter().take(MAX_LISTED).map(|it| format!("Only with the script: {it}")).collect();
        if errors.len() > MAX_LISTED {
            lines.push(format!("... and {} more", errors.len() - MAX_LISTED));
        }
        if self.frames.is_empty() {
            return lines;
        }
        let (one_pass, drawing) = (self.numbers(Frame::is_one_pass).len(), self.numbers(|it| it.draws[0] > 0).len());
        let which = if drawing < self.frames.len() { " that draw anything" } else { "" };
        lines.push(format!("One pass: {one_pass} of {}{which}", counted(drawing, "frame")));
        lines.extend(self.reason().map(|reason| format!("Two passes, because {reason}")));
        let [without, with] = self.draw_calls();
        lines.push(format!("Draw calls in a frame: {without} without the script, {with} with it"));
        let left_out = self.numbers(|frame| !frame.is_steady).len();
        if left_out > 0 {
            lines.push(format!(
                "Left out: {}, in which the page varies by itself, as a video does",
                counted(left_out, "frame")
            ));
        }
        lines
    }

    pub fn to_json(&self) -> Value {
        let [without, with] = self.draw_calls();
        json!({
            "verdict": self.verdict().name(),
            "summary": self.headline(),
            "frames": self.frames.len(),
            "differentFrames": self.numbers(|frame| frame.verdict() == Verdict::Different),
            "leftOutFrames": self.numbers(|frame| !frame.is_steady),
            "onePassFrames": self.numbers(Frame::is_one_pass).len(),
            "reason": self.reason(),
            "drawCalls": { "without": without, "with": with },
            "errors": self.all_errors(),
        })
    }
}

pub fn percent(share: f64) -> String {
    format!("{:.*}%", if share > 0.0 && share < 0.1 { 2 } else { 0 }, 100.0 * share)
}

/// `frames 3, 7-12`
fn listed(numbers: &[usize]) -> String {
    let mut runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let shown: Vec<_> = runs.by_ref().take(MAX_LISTED).collect();
    let noun = if numbers.len() == 1 { "frame" } else { "frames" };
    format!("{noun} {}{}", shown.join(", "), if runs.next().is_some() { ", ..." } else { "" })
}
