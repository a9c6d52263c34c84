//! Shaders inside JS, TS and HTML files.
