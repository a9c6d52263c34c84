//! What the commands say, and how it reaches the terminal.

pub mod diff;
pub mod report;
pub mod tally;
pub mod terminal;
