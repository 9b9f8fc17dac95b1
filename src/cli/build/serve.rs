//! A preview on this computer only, which reloads its pages after each build.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use httparse::Request;
use percent_encoding::percent_decode_str;

use crate::cli::Failure;
use crate::cli::messages::Messages;
use crate::files::paths::real;

/// A page asks here, with the number of the build that it shows, and is answered when there is a later one.
const WAITING_ROOM: &str = "/.mathc/after/";
const LONGEST_WAIT: Duration = Duration::from_secs(25);

const TYPES: &[(&str, &str)] = &[
    ("html", "text/html; charset=utf-8"),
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
    builds: Arc<(Mutex<u64>, Condvar)>,
}

/// The type and the bytes of a response, or else its status.
type Answer = Result<(&'static str, Vec<u8>), &'static str>;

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
        *self.builds.0.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.builds.1.notify_all();
    }

    /// The number of the latest build, after waiting a while if that is `shown`.
    fn build_after(&self, shown: Option<u64>) -> u64 {
        let latest = self.builds.0.lock().unwrap_or_else(PoisonError::into_inner);
        *self
            .builds
            .1
            .wait_timeout_while(latest, LONGEST_WAIT, |latest| Some(*latest) == shown)
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }

    /// Answers the one request of a connection.
    fn converse(&self, mut stream: TcpStream) -> io::Result<()> {
        stream.set_read_timeout(Some(LONGEST_WAIT))?;
        let (mut received, mut length) = (vec![0; MAX_REQUEST_BYTES], 0);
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
        let (status, (kind, body)) = answer.map_or_else(
            |status| (status, (PLAIN_TEXT, status.into())),
            |found| ("200 OK", found),
        );
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n",
            body.len()
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(if has_body { &body } else { &[] })
    }

    fn answer(&self, request: &Request<'_, '_>) -> Answer {
        if !is_local(request) || !matches!(request.method, Some("GET" | "HEAD")) {
            return Err("403 Forbidden");
        }
        let address = request
            .path
            .unwrap_or_default()
            .split('?')
            .next()
            .unwrap_or_default();
        if let Some(shown) = address.strip_prefix(WAITING_ROOM) {
            return Ok((
                PLAIN_TEXT,
                self.build_after(shown.parse().ok()).to_string().into(),
            ));
        }
        let build = self.build_after(None);
        let mut path = self.folder.join(
            percent_decode_str(address)
                .decode_utf8_lossy()
                .trim_start_matches('/'),
        );
        if path.is_dir() {
            path.push("index.html");
        }
        let is_hidden = |within: &Path| {
            within
                .iter()
                .any(|name| name.to_string_lossy().starts_with('.'))
        };
        let path = path
            .canonicalize()
            .ok()
            .filter(|path| {
                path.is_file()
                    && path
                        .strip_prefix(&*self.folder)
                        .is_ok_and(|within| !is_hidden(within))
            })
            .ok_or(NOT_FOUND)?;
        let mut bytes = std::fs::read(&path).map_err(|_| NOT_FOUND)?;
        let kind = TYPES.iter().find(|(extension, _)| {
            path.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case(extension))
        });
        if let Some(("html", _)) = kind {
            let script = format!(
                "<script>(async()=>{{for(;;)try{{if(await(await fetch('{WAITING_ROOM}{build}')).text()!='{build}')return location.reload()}}\
                 catch{{await new Promise(go=>setTimeout(go,1000))}}}})()</script>\n"
            );
            bytes.extend(script.bytes());
        }
        Ok((kind.map_or(PLAIN_TEXT, |(_, kind)| kind), bytes))
    }
}
