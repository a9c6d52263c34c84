//! `--report`: a timeline, and a card for each frame that has pictures. Radio buttons choose the card, so it needs no script.

use std::io::{self, Write};

use super::findings::{CAVEAT, Findings, Frame, Verdict, percent};
use crate::cli::browser::report::{escape, write_figures};

pub fn write_body(out: &mut dyn Write, page: &str, findings: &Findings) -> io::Result<()> {
    let verdict = findings.verdict().name();
    writeln!(out, r#"<p class="counts">{}</p></header>"#, escape(page))?;
    let headline = escape(&findings.headline());
    writeln!(out, r#"<main><section class="card"><h2><span class="badge {verdict}">{verdict}</span> {headline}</h2>"#)?;
    writeln!(out, "<p>{}</p>", findings.details().iter().map(|line| escape(line)).collect::<Vec<_>>().join("<br>"))?;
    write_timeline(out, findings)?;
    writeln!(out, "</section>")?;
    findings.pictures.keys().try_for_each(|&number| write_card(out, findings, number))?;
    writeln!(out, "</main>\n<footer>{CAVEAT}</footer>")
}

fn passes(frame: &Frame) -> (&'static str, &'static str) {
    match frame.draws {
        _ if frame.is_one_pass() => ("one-pass", "one pass"),
        [0, _] => ("no-pass", "nothing drawn"),
        _ => ("two-pass", "two passes"),
    }
}

fn outcome(frame: &Frame) -> &'static str {
    if frame.verdict() == Verdict::Inconclusive { "left out" } else { frame.verdict().name() }
}

fn write_timeline(out: &mut dyn Write, findings: &Findings) -> io::Result<()> {
    write!(out, r#"<div class="timeline" role="radiogroup" aria-label="Frames">"#)?;
    for (number, frame) in findings.frames.iter().enumerate() {
        let (verdict, (class, passes), outcome) = (frame.verdict().name(), passes(frame), outcome(frame));
        write!(out, r#"<label class="{verdict} {class}" title="Frame {number}: {outcome}, {passes}">"#)?;
        if findings.pictures.contains_key(&number) {
            let state = if findings.worst() == Some(number) { " checked autofocus" } else { "" };
            write!(out, r#"<input type="radio" name="frame" id="at-{number}" aria-label="Frame {number}"{state}>"#)?;
        }
        write!(out, "</label>")?;
    }
    writeln!(
        out,
        r#"</div><p class="legend"><span class="same">same</span><span class="different">different</span>
<span class="inconclusive">left out</span><span class="one-pass">one pass</span><span class="two-pass">two passes</span>
A dot marks a frame with pictures. The arrow keys step through them.</p>"#
    )
}

fn write_card(out: &mut dyn Write, findings: &Findings, number: usize) -> io::Result<()> {
    let (frame, pictures) = (&findings.frames[number], &findings.pictures);
    let (verdict, outcome, (_, passes), [without, with]) =
        (frame.verdict().name(), outcome(frame), passes(frame), frame.draws);
    writeln!(out, "<style>body:has(#at-{number}:checked) #frame-{number} {{ display: grid }}</style>")?;
    write!(out, r#"<section class="card frame" id="frame-{number}"><nav>"#)?;
    for (text, other) in
        [("Previous", pictures.range(..number).next_back()), ("Next", pictures.range(number + 1..).next())]
    {
        other.map_or(Ok(()), |(other, _)| write!(out, r#"<label for="at-{other}">{text}</label>"#))?;
    }
    writeln!(out, r#"</nav><h2><span class="badge {verdict}">{outcome}</span> Frame {number}</h2>"#)?;
    let error = frame.gl_error.as_ref().map(|name| format!(", GL error {}", escape(name))).unwrap_or_default();
    writeln!(
        out,
        r#"<p>With the script: {passes}, {with} draw calls against {without}{error}</p><div class="views">"#
    )?;
    for ((view, eye), pictures) in ["Left eye", "Right eye"].into_iter().zip(frame.eyes).zip(&pictures[&number]) {
        let class = if eye.differs && frame.is_steady { "different" } else { "" };
        write!(
            out,
            r#"<div class="view"><h3>{view} <span class="{class}">{} of the pixels differ</span></h3>"#,
            percent(eye.share)
        )?;
        write_figures(out, view, ["without the script", "with the script"], pictures)?;
        writeln!(out, "</div>")?;
    }
    writeln!(out, "</div></section>")
}
