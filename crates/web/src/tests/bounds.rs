//! Clients that are many, large or slow, and the stop.

use super::*;
use crate::limits::{Rate, Shares};

const ONE: Shares = Shares { local: 1, remote: 0, each: 0 };
const HEALTH: &str = "GET /healthz HTTP/1.0\r\n\r\n";
const UPLOAD: &str =
    "POST /api/parts HTTP/1.1\r\nConnection: close\r\nContent-Type: multipart/form-data; boundary=cut-here\r\n";
const MODEL: &str = "--cut-here\r\nContent-Disposition: form-data; name=\"model\"; filename=\"a.stl\"\r\n\r\nsolid";

/// A job with a file that no socket's buffers can hold.
fn large_job(site: &Site) {
    let order = recontour_records::Order { part: "coupon".into(), serial: "A".into(), ordered_by: "local".into() };
    let folder = site.cell.records.folder(site.cell.records.add(&order).unwrap());
    std::fs::File::create(folder.join("scan.rec")).unwrap().set_len(1 << 30).unwrap();
}

#[test]
fn bodies_are_bounded_whether_or_not_they_give_their_length() {
    let site = Site::new();
    site.post("/api/jobs", &" ".repeat(3_000_000)).refuses(413, "16000 bytes");
    let declared = line(&mut site.open(&format!("{UPLOAD}Content-Length: 500000001\r\n\r\n")));
    assert_eq!(declared, "HTTP/1.1 413 Payload Too Large");
    site.ask("POST", "/api/parts", &[FORM], form(&[("part", None, &[b' '; 1_000_001])])).refuses(413, "field part");
    site.ask("POST", "/api/parts", &[FORM], vec![b' '; 3_000_000]).refuses(400, "no form");
    let headers = rest(site.open(&format!("GET /healthz HTTP/1.1\r\nCookie: {}\r\n\r\n", "a".repeat(33_000))));
    assert!(headers.starts_with("HTTP/1.1 431"), "{headers}");

    let site = Site::limited(Limits { upload_bytes: 20_000, ..Limits::default() });
    let chunks = format!("{:x}\r\n{MODEL}\r\n{}0\r\n\r\n", MODEL.len(), format!("3e8\r\n{:1000}\r\n", "").repeat(21));
    for head in [UPLOAD, "POST /api/jobs HTTP/1.1\r\n"] {
        let answer = line(&mut site.open(&format!("{head}Transfer-Encoding: chunked\r\n\r\n{chunks}")));
        assert_eq!(answer, "HTTP/1.1 413 Payload Too Large");
    }
    assert_eq!((site.scratch_files(), site.cell.calls().len()), (0, 0));
}

#[test]
fn an_upload_that_the_disk_cannot_hold_is_refused() {
    let site = Site::limited(Limits { upload_bytes: u64::MAX, ..Limits::default() });
    let answer = rest(site.open(&format!("{UPLOAD}Content-Length: {}\r\n\r\n{MODEL}", 1_u64 << 62)));
    assert!(answer.starts_with("HTTP/1.1 503") && answer.contains("no room"), "{answer}");
}

#[test]
fn a_client_that_polls_too_often_is_refused_but_can_still_act() {
    let requests = Rate { local: 2, remote: 0, within: Duration::MAX };
    let site = Site::limited(Limits { requests, ..Limits::default() });
    assert_eq!(["/api/status", "/api/me"].map(|path| site.get(path).status), [200; 2]);
    let refused = site.get("/api/status");
    assert_eq!(refused.headers["retry-after"], "1");
    refused.refuses(429, "too many requests");
    assert_eq!((site.order("A"), site.get("/healthz").status), (1, 200));
}

#[test]
fn a_users_file_that_is_large_endless_or_newer_is_refused() {
    let folder = TempDir::new().unwrap();
    let [large, newer] = ["large", "newer"].map(|name| folder.path().join(name));
    std::fs::File::create(&large).unwrap().set_len(1 << 30).unwrap();
    std::fs::write(&newer, "format = 2").unwrap();
    for (users, cause) in [(large, "larger than 1 MiB"), ("/dev/zero".into(), "not a plain file"), (newer, "upgrade")] {
        let error = Server::bind(&Settings { users: Some(users), ..loopback() }).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn connections_are_counted() {
    let site = Site::limited(Limits { connections: ONE, ..Limits::default() });
    let held = site.begin("/api/events");
    assert_eq!(rest(site.open(HEALTH)), "");
    drop(held);
    eventually(|| rest(site.open(HEALTH)).ends_with("ok\n"));
}

#[test]
fn streams_archives_and_uploads_are_counted() {
    let site = Site::limited(Limits { streams: ONE, archives: ONE, uploads: ONE, ..Limits::default() });
    large_job(&site);
    for path in ["/api/events", "/api/jobs/1/archive"] {
        let held = site.begin(path);
        site.get(path).refuses(503, "too many");
        drop(held);
        eventually(|| line(&mut site.open(&format!("GET {path} HTTP/1.0\r\n\r\n"))).contains("200"));
    }
    let held = site.open(&format!("{UPLOAD}Content-Length: 1000\r\n\r\n{MODEL}"));
    eventually(|| site.scratch_files() == 1);
    site.post("/api/parts", "").refuses(503, "too many uploads");
    drop(held);
    eventually(|| site.scratch_files() == 0 && site.post("/api/parts", "").status == 400);
}

#[test]
fn a_client_that_stops_sending_is_dropped() {
    let site = Site::limited(Limits { patience: Duration::from_millis(300), ..Limits::default() });
    let upload = format!("{UPLOAD}Content-Length: 1000\r\n\r\n{MODEL}");
    for (sent, answer) in [
        ("", ""),
        ("GET /healthz HTTP/1.1\r\nHost", ""),
        ("GET /healthz HTTP/1.1\r\n\r\n", "HTTP/1.1 200"),
        ("POST /api/jobs HTTP/1.1\r\nContent-Length: 9\r\n\r\n{", "HTTP/1.1 408"),
        (&upload, "HTTP/1.1 408"),
    ] {
        assert!(rest(site.open(sent)).starts_with(answer), "{sent}");
    }
    assert_eq!(site.scratch_files(), 0);
    let site = Site::limited(Limits { upload_time: Duration::ZERO, patience: GIVE_UP * 2, ..Limits::default() });
    assert!(rest(site.open(&upload)).starts_with("HTTP/1.1 408"));
}

#[test]
fn a_client_that_stops_reading_is_dropped_but_a_quiet_stream_is_not() {
    let connections = Shares { local: 2, ..ONE };
    let patience = Duration::from_millis(500);
    let site = Site::limited(Limits { connections, patience, ..Limits::default() });
    large_job(&site);
    let mut quiet = site.begin("/api/events");
    let stalled = site.begin("/api/jobs/1/files/scan.rec");
    eventually(|| rest(site.open(HEALTH)).ends_with("ok\n"));
    assert!(rest(stalled).len() < 1 << 30);
    event(&mut quiet, "status");
    site.cell.status.lock().unwrap().revision = 1;
    assert_eq!(event(&mut quiet, "status")["revision"], 1);
}

#[test]
fn stalled_viewers_and_a_slow_call_hold_up_nothing() {
    let site = Site::limited(Limits { patience: GIVE_UP * 10, ..Limits::default() });
    large_job(&site);
    let other = site.order("B");
    let _stalled = ["/api/events", "/api/jobs/1/archive", "/api/jobs/1/files/scan.rec"].map(|path| site.begin(path));
    let gate = site.cell.gate.lock().unwrap();
    let mut slow = site.open("POST /api/jobs/1/confirm HTTP/1.1\r\n\r\n");
    eventually(|| !site.cell.calls().is_empty());

    // Together these are more than the stalled viewer's buffers hold.
    let mut viewer = site.begin("/api/events");
    for revision in 1..=8 {
        let status = crate::Status { revision, activity: "x".repeat(1 << 20), ..Default::default() };
        *site.cell.status.lock().unwrap() = status;
        while event(&mut viewer, "status")["revision"] != revision {}
    }
    assert_eq!(site.post(&format!("/api/jobs/{other}/abort"), "").json(200)["state"], "aborted");
    drop(gate);
    assert_eq!(line(&mut slow), "HTTP/1.1 200 OK");
}

#[test]
fn the_stop_ends_every_connection_and_lets_go_of_the_cell() {
    let mut site = Site::limited(Limits { patience: GIVE_UP * 10, ..Limits::default() });
    large_job(&site);
    let upload = site.open(&format!("{UPLOAD}Content-Length: 1000\r\n\r\n{MODEL}"));
    let open = [site.open(""), upload, site.begin("/api/events"), site.begin("/api/jobs/1/archive")];
    eventually(|| site.scratch_files() == 1);
    // The service may stop it from within its own runtime.
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async { drop(site.running.take()) });
    for connection in open {
        assert!(rest(connection).len() < 1 << 30);
    }
    eventually(|| Arc::strong_count(&site.cell) == 1 && Arc::strong_count(&site.cell.records) == 1);
    assert_eq!(site.scratch_files(), 0);
}
