//! Serves the page's folder and nothing outside it, save a script that is put in the page.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use axum::Router;
use axum::extract::Path as UrlPath;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use glsl_multiview::project::{io_error, real_path};
use glsl_multiview::{Code, Diagnostic};
use tokio::sync::mpsc::Sender;

use super::connections;
use super::summary::one_line;
use super::web::Loopback;

/// A file is read whole.
const MAX_FILE_BYTES: u64 = 1 << 30;
const PAGE_EXTENSIONS: &[&str] = &["html", "htm", "xhtml"];
/// Those that a browser insists on. It tells pictures, sound and fonts by their bytes.
const CONTENT_TYPES: &[(&[&str], &str)] = &[
    (&["html", "htm"], "text/html"),
    (&["xhtml"], "application/xhtml+xml"),
    (&["js", "mjs", "cjs"], "text/javascript"),
    (&["css"], "text/css"),
    (&["json", "gltf"], "application/json"),
    (&["wasm"], "application/wasm"),
    (&["svg"], "image/svg+xml"),
    (&["xml", "dae"], "application/xml"),
];
/// Engines with threads need `SharedArrayBuffer`, which only an isolated page has.
const ISOLATION: [(&str, &str); 2] =
    [("cross-origin-opener-policy", "same-origin"), ("cross-origin-embedder-policy", "credentialless")];

/// Where the folder of an added script is served.
const SCRIPT_FOLDER: &str = ".glsl-multiview/";

pub struct Served {
    pub origin: String,
    /// The page's.
    pub url: String,
    /// The value of a cookie that the browser must send, if the host's name is no secret.
    pub cookie: Option<String>,
}

/// A script whose place in the site is ours to decide.
#[derive(Clone)]
pub struct Script {
    /// With its links resolved.
    pub file: PathBuf,
    /// Whether it goes first in the page.
    pub is_added: bool,
    /// What the page gets if it asks for a copy of its own.
    pub substitute: &'static str,
}

#[derive(Clone)]
pub struct Site {
    /// With its links resolved.
    root: PathBuf,
    shown_root: PathBuf,
    /// The way from the root to the page.
    page: PathBuf,
    /// The `?query` and `#fragment`, or nothing.
    suffix: String,
    pub script: Option<Script>,
    /// Babylon.js enters VR over HTTP only on a host named just `localhost`. The secret is then in a cookie.
    pub is_on_localhost: bool,
}

impl Site {
    pub fn open(typed: &Path, root: Option<&Path>) -> Result<Self, Diagnostic> {
        let (page, suffix) = split_suffix(typed);
        require_page(page)?;
        let folder = page.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let shown_root = root.unwrap_or(folder).to_owned();
        let (root, location) = (real_path(&shown_root), real_path(folder).join(page.file_name().unwrap_or_default()));
        match location.strip_prefix(&root) {
            Ok(inside) if root.is_dir() => Ok(Self {
                page: inside.to_owned(),
                root,
                shown_root,
                suffix: suffix.into(),
                script: None,
                is_on_localhost: false,
            }),
            _ => {
                let message = format!("--root {} is not a folder that holds {}", shown_root.display(), page.display());
                Err(Diagnostic::error(Code::Config, message))
            }
        }
    }

    pub fn page_file(&self) -> PathBuf {
        self.root.join(&self.page)
    }

    /// Serves until the runtime ends. Files that cannot be had go to `misses`.
    pub async fn serve(self, misses: Sender<Diagnostic>) -> Result<Served, Diagnostic> {
        let Loopback { listener, address, secret } = Loopback::bind().await?;
        // The secret is in the host's name, since a page may load `/lib/engine.js`.
        let cookie = self.is_on_localhost.then(|| secret.clone());
        let name = if self.is_on_localhost { "localhost".to_owned() } else { format!("{secret}.localhost") };
        let host = format!("{name}:{}", address.port());
        let origin = format!("http://{host}");
        let url = format!("{origin}{}{}", url_path(&self.page), self.suffix);

        let site = Arc::new(self);
        let answer = async move |headers: HeaderMap, path: Option<UrlPath<String>>| {
            let has_secret = |it: &HeaderValue| it.as_bytes().windows(secret.len()).any(|it| it == secret.as_bytes());
            let knows_secret = !site.is_on_localhost || headers.get(header::COOKIE).is_some_and(has_secret);
            if headers.get(header::HOST).is_none_or(|asked| *asked != *host) || !knows_secret {
                return Err(StatusCode::FORBIDDEN);
            }
            let path = path.map(|path| path.0).unwrap_or_default();
            // Not a frame, and not HTML that a script fetches.
            let is_page = headers.get("sec-fetch-dest").is_some_and(|kind| kind == "document");
            let respond = move || site.respond(&path, is_page).map_err(|error| site.report(&path, &error, &misses));
            tokio::task::spawn_blocking(respond).await.ok().and_then(Result::ok).ok_or(StatusCode::NOT_FOUND)
        };
        let app = Router::new().route("/", get(answer.clone())).route("/{*path}", get(answer));
        tokio::spawn(connections::serve(listener, None, app));
        Ok(Served { origin, url, cookie })
    }

    fn respond(&self, path: &str, is_page: bool) -> io::Result<Response> {
        let beside_script = || Some((self.script.as_ref()?.file.parent()?, path.strip_prefix(SCRIPT_FOLDER)?));
        let (root, path) = beside_script().unwrap_or((&self.root, path));
        let mut file = root.to_owned();
        for component in Path::new(path.trim_start_matches('/')).components() {
            let Component::Normal(name) = component else { return Err(io::Error::other("it leads out of the folder")) };
            file.push(name);
        }
        if file.is_dir() {
            file.push("index.html");
        }
        let mut bytes = self.read(root, &file)?;
        if let Some(script) = self.script.as_ref().filter(|_| beside_script().is_none()) {
            script.edit(is_page, &mut bytes);
        }
        Ok((ISOLATION, [(header::CONTENT_TYPE, content_type(&file, &bytes))], bytes).into_response())
    }

    fn read(&self, root: &Path, file: &Path) -> io::Result<Vec<u8>> {
        let location = real_path(file);
        // The user named the page, wherever it is a link to.
        if !location.starts_with(root) && file != self.page_file() {
            return Err(io::Error::other("it is a link that leads out of the folder"));
        }
        let metadata = fs::metadata(&location)?;
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is not a file of at most {} megabytes", MAX_FILE_BYTES >> 20)));
        }
        fs::read(location)
    }

    fn report(&self, path: &str, error: &io::Error, misses: &Sender<Diagnostic>) {
        // The browser asks for this one by itself.
        if path == "favicon.ico" {
            return;
        }
        let message = io_error("give the page", Path::new(&format!("/{}", one_line(path))), error).message;
        let help = format!("only the folder `{}` is served; --root can name one above it", self.shown_root.display());
        drop(misses.try_send(Diagnostic::warning(Code::Capture, message).with_help(help)));
    }
}

impl Script {
    fn edit(&self, is_page: bool, bytes: &mut Vec<u8>) {
        let is_as_long = fs::metadata(&self.file).is_ok_and(|it| it.len() == bytes.len() as u64);
        if is_as_long && !bytes.is_empty() && fs::read(&self.file).is_ok_and(|text| text == *bytes) {
            *bytes = self.substitute.into();
        } else if self.is_added && is_page {
            let at = start_of_head(bytes);
            let name = url_path(Path::new(self.file.file_name().unwrap_or_default()));
            bytes.splice(at..at, format!(r#"<script src="/{SCRIPT_FOLDER}{}"></script>"#, &name[1..]).into_bytes());
        }
    }
}

/// Past the byte-order mark, comments, the doctype, `<html>` and `<head>`: a tag before the doctype would void it.
fn start_of_head(page: &[u8]) -> usize {
    const OPENINGS: [(&str, &str); 5] = [("<!--", "-->"), ("<!", ">"), ("<?", ">"), ("<html", ">"), ("<head", ">")];
    let mut rest = page.strip_prefix("\u{feff}".as_bytes()).unwrap_or(page);
    loop {
        rest = rest.trim_ascii_start();
        let opens_with = |start: &str| {
            let (head, tail) = rest.split_at_checked(start.len()).unwrap_or_default();
            let is_longer_name =
                start.len() > 4 && tail.first().is_some_and(|next| next.is_ascii_alphabetic() || *next == b'-');
            head.eq_ignore_ascii_case(start.as_bytes()) && !is_longer_name
        };
        let end = OPENINGS.iter().find(|(start, _)| opens_with(start)).map(|(_, end)| end.as_bytes());
        match end.and_then(|end| Some(rest.windows(end.len()).position(|it| it == end)? + end.len())) {
            Some(length) => rest = &rest[length..],
            None => return page.len() - rest.len(),
        }
    }
}

/// `a.html` and `?b=1` for `a.html?b=1`, unless a file has that whole name.
fn split_suffix(typed: &Path) -> (&Path, &str) {
    let Some(text) = typed.to_str().filter(|_| !typed.exists()) else { return (typed, "") };
    let mut splits = text.match_indices(['?', '#']).map(|(at, _)| (Path::new(&text[..at]), &text[at..]));
    splits.find(|(page, _)| page.is_file()).unwrap_or((typed, ""))
}

fn require_page(page: &Path) -> Result<(), Diagnostic> {
    let help = "name an HTML file on this disk; for an app with a bundler, the one that its build writes";
    let metadata = fs::metadata(page).map_err(|error| io_error("read the page", page, &error).with_help(help))?;
    if !metadata.is_file() || !PAGE_EXTENSIONS.contains(&extension_of(page).as_str()) {
        return Err(Diagnostic::error(Code::Config, format!("{} is not an .html file", page.display())).with_help(help));
    }
    Ok(())
}

fn extension_of(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Text that is not UTF-8 is left to its byte-order mark or its `<meta charset>`.
fn content_type(file: &Path, bytes: &[u8]) -> String {
    let extension = extension_of(file);
    match CONTENT_TYPES.iter().find(|(extensions, _)| extensions.contains(&extension.as_str())) {
        Some((_, kind)) if kind.starts_with("text/") && str::from_utf8(bytes).is_ok() => {
            format!("{kind}; charset=utf-8")
        }
        Some((_, kind)) => (*kind).to_owned(),
        None => "application/octet-stream".to_owned(),
    }
}

fn url_path(path: &Path) -> String {
    let mut url = String::new();
    for name in path {
        url.push('/');
        for &byte in name.as_encoded_bytes() {
            if byte.is_ascii_alphanumeric() || b"-._~@".contains(&byte) {
                url.push(byte.into());
            } else {
                let _ = write!(url, "%{byte:02X}");
            }
        }
    }
    url
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_script_goes_before_all_that_runs_and_after_the_doctype() {
        for page in [
            "|",
            "|<script></script><html>",
            "\u{feff}<!-- a > b --> <!DOCTYPE html>\n<HTML lang=en><head>|<meta charset=utf-8>",
            "<?xml version='1.0'?><html>|<header>",
            "<!doctype html>|<!-- never closed",
        ] {
            assert_eq!(Some(super::start_of_head(page.replace('|', "").as_bytes())), page.find('|'), "{page}");
        }
    }
}
