//! `verify`, `preview`, `capture` and `compare`, from outside. The pixel tests need Chrome, Chromium or Edge on the machine.

mod capture;
mod compare;
mod eyes;
mod faults;
mod harness;
mod inline;
mod inputs;
mod outside;
mod passing;
mod preview;
#[cfg(unix)]
mod process;
mod report;
