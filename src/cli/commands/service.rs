//! The long-lived process behind the npm package: requests on stdin, replies on stdout.
//!
//! A message is its length in four bytes, little-endian, and then JSON. The service speaks first,
//! with its versions. A reply carries its request's id, and replies come in any order.

mod request;

use std::io::{self, ErrorKind, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use glsl_multiview::{Code, Diagnostic, limits};
use serde::Deserialize;
use serde_json::json;

use crate::cli::Outcome;
use request::{Reply, Request};

/// Goes up when the package and the binary of different releases can no longer work together.
const PROTOCOL: u32 = 1;
const MAX_MESSAGE_BYTES: u32 = 256 << 20;

#[derive(clap::Args)]
pub struct Args {}

#[derive(Deserialize)]
struct Envelope {
    id: u64,
    /// Read later, so that a wrong option is an answer to this request and not the end of the service.
    request: serde_json::Value,
}

/// Serves until stdin closes, which it does when the parent ends in any way.
pub fn run(_: &Args) -> Result<Outcome, Diagnostic> {
    let hello = json!({ "service": "glsl-multiview", "protocol": PROTOCOL, "version": env!("CARGO_PKG_VERSION") });
    let serve = || {
        send(&hello)?;
        // With this much stack a conversion need not map its own.
        let workers = rayon::ThreadPoolBuilder::new().stack_size(limits::STACK_BYTES + (8 << 20));
        workers.build().map_err(io::Error::other)?.in_place_scope(|scope| {
            while let Some(Envelope { id, request }) = receive(&mut io::stdin().lock())? {
                // If the write fails the parent is gone, and the next read says so.
                scope.spawn(move |_| drop(send(&json!({ "id": id, "reply": answer(request) }))));
            }
            Ok(Outcome::Passed)
        })
    };
    serve().map_err(|error: io::Error| {
        Diagnostic::error(Code::Io, format!("the service stopped: {error}"))
            .with_help("only the npm package should start this command")
    })
}

fn answer(request: serde_json::Value) -> Reply {
    let result = match Request::deserialize(request) {
        Ok(request) => catch_unwind(AssertUnwindSafe(|| request.answer())).unwrap_or_else(|_| {
            Err(Diagnostic::error(Code::Internal, "a bug in glsl-multiview stopped the conversion of this file"))
        }),
        Err(error) => Err(Diagnostic::error(Code::Config, format!("an option is wrong: {error}"))),
    };
    result.unwrap_or_else(|error| Reply::failure(&error))
}

fn receive(input: &mut impl Read) -> io::Result<Option<Envelope>> {
    let mut header = [0; 4];
    match input.read_exact(&mut header) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
        other => other?,
    }
    let length = u32::from_le_bytes(header);
    if length > MAX_MESSAGE_BYTES {
        return Err(io::Error::other(format!("a message of {length} bytes is over the limit of {MAX_MESSAGE_BYTES}")));
    }
    let mut body = Vec::new();
    input.take(length.into()).read_to_end(&mut body)?;
    Ok(Some(serde_json::from_slice(&body)?))
}

fn send(message: &serde_json::Value) -> io::Result<()> {
    let body = message.to_string();
    let length = u32::try_from(body.len()).map_err(io::Error::other)?;
    let mut output = io::stdout().lock();
    output.write_all(&length.to_le_bytes())?;
    output.write_all(body.as_bytes())?;
    output.flush()
}
