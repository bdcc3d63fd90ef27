//! FITSservlet's protocol, against a real server on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use super::Desk;

struct Server {
    child: Child,
    address: String,
    desk: Desk,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

const MULTIPART: &str = "Content-Type: multipart/form-data; boundary=cut-here\r\n";

fn form(field: &str, name: &str, content: &[u8]) -> Vec<u8> {
    let head = format!(
        "--cut-here\r\nContent-Disposition: form-data; name=\"{field}\"; filename=\"{name}\"\r\n\r\n"
    );
    [head.as_bytes(), content, b"\r\n--cut-here--\r\n"].concat()
}

fn answer(mut stream: TcpStream) -> (u16, String) {
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    (
        response[9..12].parse().unwrap(),
        response.split_once("\r\n\r\n").unwrap().1.to_owned(),
    )
}

impl Server {
    fn start(options: &str) -> Self {
        let desk = Desk::with(&[
            ("open/a.txt", "one\n"),
            ("secret.txt", "two\n"),
            ("tmp/.keep", ""),
        ]);
        let mut command = desk.command(&format!("serve --listen 127.0.0.1:0 {options}"));
        let mut child = command
            .env("TMPDIR", desk.path("tmp"))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stderr.as_mut().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self {
            address: line.split('/').nth(2).unwrap().to_owned(),
            child,
            desk,
        }
    }

    fn open(&self, request: &str, headers: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(
            stream,
            "{request} HTTP/1.1\r\nHost: here\r\nConnection: close\r\n{headers}\r\n"
        )
        .unwrap();
        stream
    }

    fn get(&self, target: &str) -> (u16, String) {
        answer(self.open(&format!("GET {target}"), ""))
    }

    fn post(&self, target: &str, body: &[u8]) -> (u16, String) {
        let mut stream = self.open(
            &format!("POST {target}"),
            &format!("{MULTIPART}Content-Length: {}\r\n", body.len()),
        );
        stream.write_all(body).unwrap();
        answer(stream)
    }

    fn post_chunked(&self, body: &[u8]) -> (u16, String) {
        let mut stream = self.open(
            "POST /fits/examine",
            &format!("{MULTIPART}Transfer-Encoding: chunked\r\n"),
        );
        for chunk in body.chunks(4000).chain([&[][..]]) {
            stream
                .write_all(&[format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat())
                .unwrap();
        }
        answer(stream)
    }
}

#[track_caller]
fn assert_error((status, body): (u16, String), wanted: u16, cause: &str) {
    let document = roxmltree::Document::parse(&body).unwrap();
    let names: Vec<_> = document
        .descendants()
        .filter(|node| node.is_element())
        .map(|node| node.tag_name().name())
        .collect();
    assert_eq!(
        (status, names),
        (wanted, vec!["error", "statusCode", "message", "request"]),
        "{body}"
    );
    assert!(body.contains(cause) && !body.contains("?file="), "{body}");
}

#[test]
fn the_version_and_the_page_are_served() {
    let server = Server::start("");
    assert_eq!(
        server.get("/fits/version"),
        (200, format!("{}\n", fits::VERSION))
    );
    assert!(server.get("/fits/").1.contains("name=datafile"));
    assert_error(server.get("/fits/nothing"), 404, "http://here/fits/nothing");
}

#[test]
fn an_upload_has_standard_metadata_unless_that_is_turned_off() {
    let (server, body) = (Server::start(""), form("datafile", "a.txt", b"one\n"));
    for (query, standard) in [
        ("", true),
        ("?includeStandardOutput=no", true),
        ("?includeStandardOutput=FALSE", false),
    ] {
        let (status, xml) = server.post(&format!("/fits/examine{query}"), &body);
        assert_eq!(
            (
                status,
                xml.contains(">4</size>"),
                xml.contains("<standard>")
            ),
            (200, true, standard),
            "{query}"
        );
    }
    assert!(server.post("/fits/version", &body).1.contains(">4</size>"));
}

#[test]
fn a_chunked_upload_leaves_nothing_behind_and_its_name_is_no_path() {
    let server = Server::start("");
    let (status, xml) = server.post_chunked(&form(
        "datafile",
        "../../secret.txt",
        &b"line\n".repeat(2_000_000),
    ));
    assert!(
        status == 200 && xml.contains(">10000000</size>") && xml.contains(">secret.txt</filepath>"),
        "{xml}"
    );
    assert_eq!(
        (
            server.desk.list("tmp").len(),
            server.desk.read("secret.txt").as_str()
        ),
        (1, "two\n")
    );
}

#[test]
fn a_file_name_may_be_in_another_encoding_or_an_extended_parameter() {
    let server = Server::start("");
    let names: [(&[u8], &str); 8] = [
        (b"filename=\"caf\xE9.txt\"", "café.txt"),
        (b"filename*=UTF-8''caf%C3%A9.txt", "café.txt"),
        (
            b"filename=cafe.txt; FILENAME*=iso-8859-1'fr'caf%E9.txt",
            "café.txt",
        ),
        (
            b"filename*=\"utf-8''..%2F..%2Fa.txt\"; filename=b.txt",
            "a.txt",
        ),
        (b"filename*=broken; filename=a.txt", "a.txt"),
        (br#"filename="C:\scans\a.txt""#, "a.txt"),
        (br#"filename="a\"b.txt""#, "a\"b.txt"),
        (b"filename=\"a; name=b.txt\"", "a; name=b.txt"),
    ];
    for (parameters, name) in names {
        let start = b"--cut-here\r\nContent-Disposition: form-data; ";
        let end = b"; name=datafile\r\n\r\none\n\r\n--cut-here--\r\n";
        let (status, xml) = server.post("/fits/examine", &[&start[..], parameters, end].concat());
        assert_eq!(status, 200, "{xml}");
        let report = fits::FitsOutput::from_xml(&xml).unwrap();
        assert_eq!(report.file_info().file_path.value().unwrap(), name);
    }
}

#[test]
fn wrong_requests_get_the_error_document() {
    let server = Server::start("");
    assert_error(server.get("/fits/examine"), 400, "'file' is missing");
    assert_error(
        answer(server.open("POST /fits/examine", "Content-Length: 0\r\n")),
        400,
        "multipart",
    );
    assert_error(
        server.post("/fits/examine", &form("other", "a.txt", b"a")),
        400,
        "datafile",
    );
    assert_error(
        server.post("/fits/examine", &form("datafile", "", b"a")),
        400,
        "no name",
    );
    assert_error(
        server.post("/fits/examine", b"--cut-here\r\nContent-Dis"),
        500,
        "malformed",
    );
    assert_error(
        server.post("/fits/examine", &vec![b'x'; 10 << 20]),
        500,
        "boundary",
    );
    assert_eq!(
        server.post("/fits/examine", b"--cut-here--\r\n"),
        (200, String::new())
    );
}

#[test]
fn a_body_over_the_limit_gets_the_error_document() {
    let (server, body) = (
        Server::start("--max-upload 100K"),
        form("datafile", "a", &vec![0; 3 << 20]),
    );
    assert_error(
        server.post("/fits/examine", &body),
        500,
        "limit of 102400 bytes",
    );
    assert_error(server.post_chunked(&body), 500, "limit of 102400 bytes");
}

#[test]
fn deep_and_timeout_reach_the_server() {
    let body = form("datafile", "a.txt", b"one\n");
    let report = |options| Server::start(options).post("/fits/examine", &body).1;
    let plain = report("");
    for (flag, mark) in [
        ("--deep", "deep=\"true\""),
        ("--timeout 0.000000001", "file.timed-out"),
    ] {
        assert!(
            report(flag).contains(mark) && !plain.contains(mark),
            "{flag}"
        );
    }
}

#[test]
fn a_silent_client_is_dropped() {
    let server = Server::start("--idle-timeout 1");
    let mut mute = TcpStream::connect(&server.address).unwrap();
    let stalled = server.open(
        "POST /fits/examine",
        &format!("{MULTIPART}Content-Length: 100\r\n"),
    );
    assert_error(answer(stalled), 500, "Nothing arrived");
    assert!(mute.read_to_end(&mut Vec::new()).is_ok());
}

#[cfg(unix)]
#[test]
fn paths_are_read_only_under_an_allowed_folder() {
    let server = Server::start("--allow-path open");
    std::os::unix::fs::symlink("../secret.txt", server.desk.path("open/link")).unwrap();
    let get = |server: &Server, name| {
        server.get(&format!(
            "/fits/examine?file={}",
            server.desk.path(name).display()
        ))
    };
    assert!(get(&server, "open/a.txt").1.contains(">4</size>"));
    assert_error(get(&server, "open/gone"), 400, "no regular file");
    for name in ["secret.txt", "gone", "open/../secret.txt", "open/link"] {
        assert_error(get(&server, name), 403, "--allow-path");
    }
    assert_error(get(&Server::start(""), "open/a.txt"), 403, "--allow-path");
}

#[test]
fn one_movie_posted_sixteen_times_at_once_gives_sixteen_equal_reports() {
    let (name, movie) = crate::samples::all()
        .into_iter()
        .find(|(name, _)| name.ends_with(".mov"))
        .unwrap();
    let (server, body) = (Server::start(""), form("datafile", name, &movie));
    let post = || {
        let (_, xml) = server.post("/fits/examine", &body);
        xml[xml.find("<identification").unwrap()..xml.find("<statistics").unwrap()].to_owned()
    };
    let reports = std::thread::scope(|scope| {
        [(); 16]
            .map(|()| scope.spawn(post))
            .map(|thread| thread.join().unwrap())
    });
    assert!(
        reports[0].contains("<track type=\"video\"")
            && reports.iter().all(|report| *report == reports[0])
    );
}

#[cfg(unix)]
#[test]
fn sigterm_lets_a_running_request_finish() {
    use rustix::process::{Pid, Signal, kill_process};
    let (mut server, body) = (Server::start(""), form("datafile", "a.txt", b"one\n"));
    let mut stream = server.open(
        "POST /fits/examine",
        &format!(
            "{MULTIPART}Content-Length: {}\r\nExpect: 100-continue\r\n",
            body.len()
        ),
    );
    stream
        .read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
        .unwrap();
    kill_process(Pid::from_child(&server.child), Signal::TERM).unwrap();
    while TcpStream::connect(&server.address).is_ok() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    stream.write_all(&body).unwrap();
    assert!(answer(stream).1.contains(">4</size>") && server.child.wait().unwrap().success());
}
