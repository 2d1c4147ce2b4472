//! Stands between the client and tower-lsp, which would end at the first bad frame, refuse a
//! `shutdown` with empty parameters, and ignore `exit`.

use std::io::{BufRead, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncWrite, AsyncWriteExt, DuplexStream};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Request, Response};

const MAX_FRAME_BYTES: u64 = 512 << 20;
const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;

/// The good frames of standard input, and the exit status once there will be no more.
pub fn read_stdin() -> (DuplexStream, oneshot::Receiver<u8>) {
    let ((mut frames, input), (end, ending)) = (tokio::io::duplex(1 << 20), oneshot::channel());
    let runtime = tokio::runtime::Handle::current();
    std::thread::spawn(move || {
        let (mut stdin, mut was_shut_down) = (std::io::stdin().lock(), false);
        while let Some(body) = read_frame(&mut stdin) {
            let message = match body.and_then(|body| mend(&body)) {
                Ok(message) => message,
                Err(reply) => {
                    let _ = write_whole(frame(&reply).as_bytes());
                    continue;
                }
            };
            was_shut_down |= message["method"] == "shutdown";
            if message["method"] == "exit"
                || runtime.block_on(frames.write_all(frame(&message).as_bytes())).is_err()
            {
                break;
            }
        }
        let _ = end.send(u8::from(!was_shut_down));
    });
    (input, ending)
}

fn frame(message: &Value) -> String {
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn error(id: &Value, code: i32, message: &str) -> Value {
    let id = if id.is_i64() || id.is_string() { id } else { &Value::Null };
    json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code, "message": message } })
}

/// The next body, or the reply to a frame that has none. It is `None` at the end of the input.
fn read_frame(input: &mut impl BufRead) -> Option<Result<Vec<u8>, Value>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(1 << 16).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_headers {
            break;
        }
        has_headers |= !line.trim().is_empty();
        // After a frame of the wrong length, the next header starts in the middle of a line.
        length = line
            .rsplit_once("content-length:")
            .and_then(|(_, value)| value.trim().parse().ok())
            .or(length);
    }
    let Some(length) = length.filter(|&length| length <= MAX_FRAME_BYTES) else {
        return Some(Err(error(
            &Value::Null,
            PARSE_ERROR,
            "the frame has no usable Content-Length",
        )));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(Ok(body))
}

/// A message that tower-lsp accepts, or else the reply to it.
fn mend(body: &[u8]) -> Result<Value, Value> {
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let mut message: Value = parsed.map_err(|cause| {
        error(&Value::Null, PARSE_ERROR, &format!("the frame is not JSON: {cause}"))
    })?;
    if message["method"] == "shutdown" || message.get("params") == Some(&Value::Null) {
        message.as_object_mut().map(|fields| fields.remove("params"));
    }
    if Request::deserialize(&message).is_err() && Response::deserialize(&message).is_err() {
        return Err(error(&message["id"], INVALID_REQUEST, "the frame is no JSON-RPC message"));
    }
    Ok(message)
}

/// Half an emoji, which editors send while one is being deleted, becomes U+FFFD, of the same width.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (replacement, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (None, 12),
            (Some(0xD800..=0xDFFF), _) => (Some("\\ufffd"), 6),
            _ => (None, rest.ceil_char_boundary(2)),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}

fn write_whole(bytes: &[u8]) -> std::io::Result<()> {
    let mut stdout = std::io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

/// Takes all that it is given at once, so that the server's frames and the guard's never mix.
pub struct Stdout;

impl AsyncWrite for Stdout {
    fn poll_write(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<std::io::Result<usize>> {
        Poll::Ready(write_whole(bytes).map(|()| bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
