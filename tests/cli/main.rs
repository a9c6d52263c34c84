//! The command, run as a user runs it, on folders made for each test.

mod advice;
mod apps;
mod config;
mod convert;
mod explain;
mod folders;
mod hosts;
mod includes;
mod inline;
mod linking;
mod output;
mod pairing;
mod pieces;
mod preludes;
mod readme;
mod review;
mod sandbox;
mod saved_files;
mod unfinished;
mod watch;
