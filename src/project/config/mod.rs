//! What the user asked for: settings and config files, merged for each file.

pub mod choices;
pub mod file;
pub mod globs;
pub mod settings;
pub mod verify_settings;
