//! One module for each rewrite, whose header says which rule makes it necessary.

pub mod attributes;
pub mod constants;
pub mod derived;
pub mod extensions;
pub mod eye_textures;
pub mod global_initialisers;
pub mod header;
pub mod invariance;
pub mod keywords;
pub mod line_numbers;
pub mod main_wrapper;
pub mod outputs;
pub mod per_view;
pub mod renames;
pub mod sampler_arrays;
pub mod varying_limit;
pub mod void_operands;
