//! The core as wasm that imports nothing. `js/src/converter/core.js` is the other side.
//!
//! One buffer carries JSON both ways: the caller sizes it with [`resize`], writes a request at [`address`], calls
//! [`answer`], and reads [`length`] bytes of reply at the new [`address`]. A panic is a trap. It leaves its cause in
//! the buffer, and the instance is of no further use.

mod convert;
mod options;

use std::cell::RefCell;

use glsl_multiview::Diagnostic;
use glsl_multiview::one_view::{self, Derivation, Texts};
use serde::Deserialize;

thread_local!(static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// `{ "kind": arguments }`
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Convert(convert::Request),
    Derive(Texts, Derivation),
    UnreadBlockMembers(Texts),
}

fn reply_to(request: &[u8]) -> serde_json::Result<Vec<u8>> {
    match serde_json::from_slice(request)? {
        Request::Convert(request) => serde_json::to_vec(&request.answer()),
        Request::Derive(texts, derivation) => serde_json::to_vec(&one_view::derive(&texts, &derivation).map_err(say)),
        Request::UnreadBlockMembers(texts) => serde_json::to_vec(&one_view::unread_block_members(&texts).map_err(say)),
    }
}

fn say(error: Diagnostic) -> String {
    error.to_string()
}

/// Makes room for a request.
#[unsafe(no_mangle)]
pub extern "C" fn resize(length: usize) {
    BUFFER.set(vec![0; length]);
}

/// Replaces the request with its reply. If it cannot be read, this gives `false` and the buffer says why.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> bool {
    std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.payload_as_str().unwrap_or_default().into())));
    let reply = reply_to(&BUFFER.take());
    let was_read = reply.is_ok();
    BUFFER.set(reply.unwrap_or_else(|error| without_place(&error).into()));
    was_read
}

/// Where the buffer is.
#[unsafe(no_mangle)]
pub extern "C" fn address() -> *mut u8 {
    BUFFER.with_borrow_mut(Vec::as_mut_ptr)
}

/// How many bytes it holds.
#[unsafe(no_mangle)]
pub extern "C" fn length() -> usize {
    BUFFER.with_borrow(Vec::len)
}

/// The user never sees the JSON, so a place in it would mislead.
fn without_place(error: &serde_json::Error) -> String {
    error.to_string().replace(&format!(" at line {} column {}", error.line(), error.column()), "")
}
