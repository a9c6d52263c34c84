//! A project's programs, taken through the pure conversion.

pub mod agreement;
pub mod hosts;
pub mod overrides;
pub mod results;
