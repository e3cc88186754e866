//! Getting published schemas, from a server on the loopback interface.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::{SocketAddr, TcpListener};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::sandbox::{KILN, Run, Sandbox, published, sha256};

const PORTAL: &str = "<html>Please sign in</html>";

fn archive() -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("a.txt", KILN),
        ("old.exp", "SCHEMA"),
        ("v2/KILN.EXP", KILN),
    ] {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A server's address, and what it is asked for.
fn server() -> (SocketAddr, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let (log, requests) = mpsc::channel();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let target = head[0].split(' ').nth(1).unwrap();
            let name = target.rsplit('/').next().unwrap();
            let (status, body) = match name {
                "lf" | "cut" => ("200 OK", KILN.into()),
                "crlf" => ("200 OK", KILN.replace('\n', "\r\n").into()),
                "portal" => ("200 OK", PORTAL.into()),
                "zipped" => ("200 OK", archive()),
                "moved" => ("302 Found\r\nLocation: /lf", Vec::new()),
                _ => ("403 Forbidden", Vec::new()),
            };
            log.send(target.to_owned()).unwrap();
            let headers = format!("Content-Length: {}\r\nConnection: close", body.len());
            write!(stream, "HTTP/1.1 {status}\r\n{headers}\r\n\r\n").unwrap();
            let sent = if name == "cut" { 20 } else { body.len() };
            stream.write_all(&body[..sent]).unwrap();
        }
    });
    (address, requests)
}

/// A project whose one schema has these paths of a server as sources, and the paths requested.
fn served_from(paths: &[&str]) -> (Sandbox, Receiver<String>) {
    let (address, requests) = server();
    let urls: Vec<_> = paths
        .iter()
        .map(|path| format!("http://{address}{path}"))
        .collect();
    (Sandbox::new(&published("kiln", &urls)), requests)
}

#[test]
fn sources_are_tried_in_order_and_the_result_is_cached() {
    let (sandbox, requests) = served_from(&["/forbidden", "/portal", "/cut", "/moved", "/crlf"]);
    sandbox.xtask("regenerate kiln").exits(0);
    assert_eq!(sandbox.read(&sandbox.cached()), KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .prints("kiln: up to date");
    assert_eq!(
        Vec::from_iter(requests.try_iter()),
        ["/forbidden", "/portal", "/cut", "/moved", "/lf"]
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
    assert!(!sandbox.path(&sandbox.cached()).exists());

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
    sandbox.write(&sandbox.cached(), &KILN[..20]);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .remarks("passing over");
    assert_eq!(sandbox.read(&sandbox.cached()), KILN);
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
    Run::of(
        sandbox
            .command("regenerate kiln")
            .env("CARGO_NET_OFFLINE", "true"),
    )
    .exits(2);
    sandbox.write(".cargo/config.toml", "[net]\noffline = true");
    sandbox.xtask("regenerate kiln").exits(2);
    sandbox.write("shelf/kiln.exp", KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .prints("changed in generated/kiln");
    assert_eq!(requests.try_iter().count(), 0);
}

#[test]
fn a_file_beside_the_manifest_is_at_hand() {
    let sandbox = Sandbox::new(&published("kiln", &[]));
    sandbox.write("schemas/cache/kiln.exp", KILN);
    sandbox.xtask("regenerate kiln").exits(0);
}

#[test]
fn an_archive_gives_the_file_with_the_right_hash() {
    let (address, _requests) = server();
    let sources =
        format!("[{{ zip = 'http://{address}/portal' }}, {{ zip = 'http://{address}/zipped' }}]");
    let sandbox = Sandbox::new(&published("kiln", &[]).replace("[]", &sources));
    sandbox.xtask("regenerate kiln").exits(0);
    assert_eq!(sandbox.read(&sandbox.cached()), KILN);
}

#[test]
fn a_proxy_is_used_unless_the_host_is_exempt() {
    for (exempt, is_used) in [("", true), ("127.0.0.1", false)] {
        let ((sandbox, direct), (proxy, proxied)) = (served_from(&["/lf"]), server());
        let mut command = sandbox.command("regenerate kiln");
        command.env("HTTP_PROXY", format!("http://{proxy}"));
        Run::of(command.env("NO_PROXY", exempt)).exits(0);
        assert_eq!(proxied.try_iter().count(), usize::from(is_used));
        assert_eq!(direct.try_iter().count(), usize::from(!is_used));
    }
}

#[test]
fn without_a_client_the_error_names_what_to_install() {
    let (sandbox, _requests) = served_from(&["/lf"]);
    let run = Run::of(
        sandbox
            .command("regenerate kiln")
            .env("PATH", sandbox.path("none")),
    );
    run.exits(2)
        .remarks("needs curl or wget")
        .remarks(&sha256(KILN));
}

#[test]
fn projects_that_fill_one_cache_at_once_all_get_the_whole_file() {
    let (shared, _requests) = served_from(&["/lf"]);
    let project = || {
        let sandbox = Sandbox::new("");
        sandbox.write(
            "schemas/manifest.toml",
            &shared.read("schemas/manifest.toml"),
        );
        let mut command = sandbox.command("regenerate kiln");
        let run = Run::of(command.env("EXPRESSC_CACHE_DIR", shared.path("cache")));
        run.exits(0).never_remarks("passing over");
    };
    thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(project))));
    let folder = shared.path(&shared.cached()).with_file_name("");
    assert_eq!(folder.read_dir().unwrap().count(), 1);
}
