//! What the commands that use a browser share: its process, the server, and the pairs to draw.

pub mod connections;
pub mod converted;
pub mod devtools;
pub mod job;
pub mod process;
pub mod suite;
pub mod summary;
pub mod web;
