//! Which files are shaders, which of them are linked with each other, and what they include.

pub mod files;
pub mod filter;
pub mod includes;
pub mod pairing;
pub mod scripts;
pub mod survey;
