//! One module for each command. None imports another.

pub mod capture;
pub mod compare;
pub mod completions;
pub mod convert;
pub mod explain;
pub mod preview;
pub mod review;
pub mod runtime;
pub mod service;
pub mod verify;
