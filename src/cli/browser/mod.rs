//! What the commands that use a browser share: its process, the servers, the user's page, the pairs to draw and the report.

pub mod connections;
pub mod converted;
pub mod devtools;
pub mod job;
pub mod process;
pub mod report;
pub mod site;
pub mod suite;
pub mod summary;
pub mod tab;
pub mod web;
