//! A preview on this computer only, which reloads its pages after each build.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use httparse::Request;
use percent_encoding::percent_decode_str;

use crate::cli::Failure;
use crate::cli::messages::Messages;
use crate::files::paths::real;

/// A page asks here, with the number of the build that it shows, and is answered when there is a later one.
const LONG_POLL_PATH: &str = "/.mathc/after/";
const LONGEST_WAIT: Duration = Duration::from_secs(25);

const MEDIA_TYPES: &[(&str, &str)] = &[
    ("html", HTML),
    ("css", "text/css; charset=utf-8"),
    ("svg", "image/svg+xml"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("pdf", "application/pdf"),
    ("otf", "font/otf"),
];

#[derive(Clone)]
pub(super) struct Server {
    folder: Arc<PathBuf>,
    builds: Arc<Builds>,
}

#[derive(Default)]
struct Builds {
    /// The number of the latest that changed the output.
    latest: Mutex<u64>,
    changed: Condvar,
}

impl Builds {
    fn latest(&self) -> MutexGuard<'_, u64> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Content {
    media_type: &'static str,
    bytes: Vec<u8>,
}

impl Content {
    fn plain(text: &str) -> Self {
        Self {
            media_type: PLAIN_TEXT,
            bytes: text.into(),
        }
    }
}

/// What was asked for, or else the status that says why not.
type Answer = Result<Content, &'static str>;

const HTML: &str = "text/html; charset=utf-8";
const PLAIN_TEXT: &str = "text/plain; charset=utf-8";
const NOT_FOUND: &str = "404 Not Found";
const MAX_REQUEST_BYTES: usize = 64 << 10;

/// Serves `folder` from other threads.
pub(super) fn start(folder: &Path, port: u16, messages: &Messages) -> Result<Server, Failure> {
    let failure = |error| {
        Failure::Usage(format!(
            "cannot serve on port {port}: {error}; choose another with `--port`"
        ))
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failure)?;
    messages.status(&format!(
        "Serving on http://{}/",
        listener.local_addr().map_err(failure)?
    ));

    let server = Server {
        folder: Arc::new(real(folder)),
        builds: Arc::default(),
    };
    let shared = server.clone();

    // Each connection has a thread, since an open page waits on one for the next build.
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let server = shared.clone();
            _ = std::thread::Builder::new().spawn(move || server.converse(stream));
        }
    });
    Ok(server)
}

/// Whether `request` was sent to this computer by name. A page elsewhere can point its own name here.
fn is_local(request: &Request<'_, '_>) -> bool {
    let host = request
        .headers
        .iter()
        .find(|header| header.name.eq_ignore_ascii_case("Host"));
    host.is_none_or(|host| {
        matches!(
            host.value.split(|&byte| byte == b':').next(),
            Some(b"localhost" | b"127.0.0.1")
        )
    })
}

impl Server {
    pub fn announce_change(&self) {
        *self.builds.latest() += 1;
        self.builds.changed.notify_all();
    }

    /// The number of the latest build, after waiting a while if that is `shown`.
    fn build_after(&self, shown: Option<u64>) -> u64 {
        let is_shown = |latest: &mut u64| Some(*latest) == shown;
        let (latest, _) = self
            .builds
            .changed
            .wait_timeout_while(self.builds.latest(), LONGEST_WAIT, is_shown)
            .unwrap_or_else(PoisonError::into_inner);
        *latest
    }

    /// Answers the one request of a connection.
    fn converse(&self, mut stream: TcpStream) -> io::Result<()> {
        stream.set_read_timeout(Some(LONGEST_WAIT))?;

        let mut received = vec![0; MAX_REQUEST_BYTES];
        let mut length = 0;
        let (answer, has_body) = loop {
            match stream.read(&mut received[length..])? {
                0 => return Ok(()),
                count => length += count,
            }

            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut request = Request::new(&mut headers);
            match request.parse(&received[..length]) {
                Ok(httparse::Status::Partial) => {}
                Ok(_) => break (self.answer(&request), request.method != Some("HEAD")),
                Err(_) => break (Err("400 Bad Request"), true),
            }
        };

        let (status, Content { media_type, bytes }) = match answer {
            Ok(content) => ("200 OK", content),
            Err(status) => (status, Content::plain(status)),
        };
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n",
            bytes.len()
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(if has_body { &bytes } else { &[] })
    }

    fn answer(&self, request: &Request<'_, '_>) -> Answer {
        if !is_local(request) || !matches!(request.method, Some("GET" | "HEAD")) {
            return Err("403 Forbidden");
        }

        let target = request.path.ok_or(NOT_FOUND)?;
        let address = target.split_once('?').map_or(target, |(path, _)| path);
        if let Some(shown) = address.strip_prefix(LONG_POLL_PATH) {
            let latest = self.build_after(shown.parse().ok());
            return Ok(Content::plain(&latest.to_string()));
        }

        // The number is taken before the file is read, so that a build in between causes a reload.
        let build = *self.builds.latest();
        let path = self.file_at(address).ok_or(NOT_FOUND)?;
        let mut bytes = std::fs::read(&path).map_err(|_| NOT_FOUND)?;

        let media_type = media_type(&path);
        if media_type == HTML {
            bytes.extend(reload_script(build).bytes());
        }
        Ok(Content { media_type, bytes })
    }

    /// The file at `address`, unless it is hidden or outside the folder.
    fn file_at(&self, address: &str) -> Option<PathBuf> {
        let address = percent_decode_str(address).decode_utf8_lossy();
        let mut path = self.folder.join(address.trim_start_matches('/'));
        if path.is_dir() {
            path.push("index.html");
        }

        // Both `..` and links could lead outside.
        let path = path.canonicalize().ok()?;
        let mut names = path.strip_prefix(&*self.folder).ok()?.iter();
        let is_hidden = names.any(|name| name.to_string_lossy().starts_with('.'));
        (path.is_file() && !is_hidden).then_some(path)
    }
}

fn media_type(path: &Path) -> &'static str {
    let Some(own) = path.extension() else {
        return PLAIN_TEXT;
    };

    MEDIA_TYPES
        .iter()
        .find(|(extension, _)| own.eq_ignore_ascii_case(extension))
        .map_or(PLAIN_TEXT, |(_, media_type)| media_type)
}

/// What makes a page of `build` reload after a later one.
fn reload_script(build: u64) -> String {
    format!(
        "<script>(async()=>{{for(;;)try{{if(await(await fetch('{LONG_POLL_PATH}{build}')).text()!='{build}')return location.reload()}}\
         catch{{await new Promise(go=>setTimeout(go,1000))}}}})()</script>\n"
    )
}
