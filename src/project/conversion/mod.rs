//! A project's programs, taken through the pure conversion.

pub mod agreement;
mod conflict;
pub mod hosts;
mod needs;
pub mod overrides;
pub mod overview;
pub mod results;
