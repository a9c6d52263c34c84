//! Shader folders on disk.
