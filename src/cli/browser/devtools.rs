//! Drives a browser by the DevTools protocol: JSON messages, each ended by a NUL.
//!
//! They go through pipes, since a debugging port would hand the browser to anyone on this machine.

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Write};
use std::path::Path;
use std::process::Command;

use glsl_multiview::Diagnostic;
use glsl_multiview::project::io_error;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;

use super::process::Browser;

const QUEUED_MESSAGES: usize = 64;

/// An event, or the answer to the command that has its `id`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Message {
    pub id: Option<u64>,
    pub method: String,
    pub params: Value,
    pub result: Value,
    /// The page, frame or worker that it is from. Empty for the browser itself.
    pub session_id: String,
}

/// A browser on an empty page.
pub struct DevTools {
    browser: Browser,
    commands: PipeWriter,
    messages: mpsc::Receiver<Message>,
    last_id: u64,
}

impl DevTools {
    pub fn launch(program: &Path, flags: &[String]) -> Result<Self, Diagnostic> {
        let cannot_start = |error| io_error("start", program, &error);
        let (its_input, commands) = io::pipe().map_err(cannot_start)?;
        let (output, its_output) = io::pipe().map_err(cannot_start)?;
        let mut command = piped_command(program, &its_input, &its_output).map_err(cannot_start)?;
        command.arg("--remote-debugging-pipe").args(flags);
        let browser = Browser::launch_by(command, program, "about:blank")?;
        let (sender, messages) = mpsc::channel(QUEUED_MESSAGES);
        std::thread::spawn(move || read_messages(output, &sender));
        Ok(Self { browser, commands, messages, last_id: 0 })
    }

    /// Gives the id that the answer will have. One session's commands are carried out in order.
    pub fn send(&mut self, session: &str, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        let mut command = json!({ "id": self.last_id, "method": method });
        command["params"] = params;
        if !session.is_empty() {
            command["sessionId"] = json!(session);
        }
        // If the browser has gone, `receive` will tell.
        drop(self.commands.write_all(format!("{command}\0").as_bytes()));
        self.last_id
    }

    /// The next message, or how the browser ended.
    pub async fn receive(&mut self) -> Result<Message, String> {
        tokio::select! {
            biased;
            Some(message) = self.messages.recv() => Ok(message),
            ending = self.browser.ending() => Err(ending),
        }
    }
}

fn read_messages(output: PipeReader, sender: &mpsc::Sender<Message>) {
    for bytes in BufReader::new(output).split(0).map_while(Result::ok) {
        let Ok(message) = serde_json::from_slice(&bytes) else { continue };
        if sender.blocking_send(message).is_err() {
            return;
        }
    }
}

/// Chromium reads descriptor 3 and writes 4. The standard library sets only 0 to 2, so a shell moves them.
#[cfg(unix)]
fn piped_command(program: &Path, input: &PipeReader, output: &PipeWriter) -> io::Result<Command> {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null"#]).arg(program);
    command.stdin(input.try_clone()?).stdout(output.try_clone()?);
    Ok(command)
}

/// Chromium is told the numbers of two handles that it inherits.
#[cfg(windows)]
fn piped_command(program: &Path, input: &PipeReader, output: &PipeWriter) -> io::Result<Command> {
    use std::os::windows::io::AsRawHandle;
    use std::process::Stdio;

    const HANDLE_FLAG_INHERIT: u32 = 1;
    // SAFETY: this is its signature in handleapi.h, and it reads and writes no memory of ours.
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn SetHandleInformation(handle: usize, mask: u32, flags: u32) -> i32;
    }
    let handles = [input.as_raw_handle().addr(), output.as_raw_handle().addr()];
    for handle in handles {
        if SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT) == 0 {
            return Err(io::Error::last_os_error());
        }
    }
    let mut command = Command::new(program);
    command.arg(format!("--remote-debugging-io-pipes={},{}", handles[0], handles[1]));
    command.stdin(Stdio::null()).stdout(Stdio::null());
    Ok(command)
}
