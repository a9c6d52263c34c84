//! The conversion itself, through the library. `pixels` also needs Chrome, Chromium or Edge.

mod budget;
mod checking;
mod documented;
mod eye_kinds;
mod eye_textures;
mod eyes;
mod includes;
mod limits;
mod mutation;
mod outside;
mod pixels;
mod properties;
mod rewrites;
mod shaders;
mod snapshots;
mod wording;
