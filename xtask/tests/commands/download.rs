//! Getting published schemas, from a server on the loopback interface.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crate::sandbox::{KILN, Sandbox, published, sha256};

const PORTAL: &str = "<html>Please sign in</html>";

/// A project whose one schema has these paths of a server as sources, and the paths requested.
fn served_from(paths: &[&str]) -> (Sandbox, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let (log, requests) = mpsc::channel();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let path = head[0].split(' ').nth(1).unwrap();
            let (status, body) = match path {
                "/lf" => ("200 OK", KILN.to_owned()),
                "/crlf" => ("200 OK", KILN.replace('\n', "\r\n")),
                "/portal" => ("200 OK", PORTAL.to_owned()),
                _ => ("403 Forbidden", String::new()),
            };
            log.send(path.to_owned()).unwrap();
            let headers = format!("Content-Length: {}\r\nConnection: close", body.len());
            write!(stream, "HTTP/1.1 {status}\r\n{headers}\r\n\r\n{body}").unwrap();
        }
    });
    let urls: Vec<_> = paths
        .iter()
        .map(|path| format!("http://{address}{path}"))
        .collect();
    (Sandbox::new(&published("kiln", &urls)), requests)
}

#[test]
fn sources_are_tried_in_order_and_the_result_is_cached() {
    let (sandbox, requests) = served_from(&["/forbidden", "/portal", "/lf", "/crlf"]);
    sandbox.xtask("regenerate kiln").exits(0);
    assert_eq!(sandbox.read("schemas/cache/kiln.exp"), KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .prints("kiln: up to date");
    assert_eq!(
        Vec::from_iter(requests.try_iter()),
        ["/forbidden", "/portal", "/lf"]
    );
}

#[test]
fn line_ends_change_neither_the_hash_nor_the_crate() {
    let (sandbox, _requests) = served_from(&["/crlf"]);
    sandbox.xtask("regenerate kiln").exits(0);
    sandbox.write("shelf/kiln.exp", KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .prints("kiln: up to date")
        .never_remarks("has changed");
}

#[test]
fn a_failed_download_says_why_and_where_to_put_the_file() {
    let (sandbox, _requests) = served_from(&["/forbidden", "/portal"]);
    let run = sandbox
        .xtask("regenerate kiln")
        .exits(2)
        .remarks("403")
        .remarks(&sha256(PORTAL));
    assert!(!sandbox.path("schemas/cache/kiln.exp").exists());

    let (_, advice) = run.stderr.split_once("put it at ").unwrap();
    let (place, _) = advice.split_once(", or").unwrap();
    sandbox.write(place, KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .never_remarks("downloading");
}

#[test]
fn a_damaged_cache_is_fetched_again() {
    let (sandbox, _requests) = served_from(&["/lf"]);
    sandbox.write("schemas/cache/kiln.exp", &KILN[..20]);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .remarks("passing over");
    assert_eq!(sandbox.read("schemas/cache/kiln.exp"), KILN);
}

#[test]
fn nothing_is_requested_without_a_name_or_offline_or_with_the_file_at_hand() {
    let (sandbox, requests) = served_from(&["/lf"]);
    sandbox
        .xtask("regenerate")
        .exits(0)
        .prints("run `cargo xtask regenerate kiln`");
    sandbox
        .xtask("regenerate kiln --offline")
        .exits(2)
        .remarks("being offline");
    sandbox.write("shelf/kiln.exp", KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .prints("changed in generated/kiln");
    assert_eq!(requests.try_iter().count(), 0);
}
