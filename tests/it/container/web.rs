//! WARC, ARC and WACZ.

use data_encoding::{BASE32, BASE64, HEXLOWER, HEXUPPER};
use fits::Depth;
use sha2::Digest;

use super::samples::web::*;
use super::*;
use crate::support::{assert_sound, codes};

fn replaced(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    let at = find(bytes, old.as_bytes());
    [&bytes[..at], new.as_bytes(), &bytes[at + old.len()..]].concat()
}

#[track_caller]
fn assert_faultless(warc: &[u8]) -> FitsOutput {
    let report = examine("a.warc", warc);
    assert_eq!((report.verdict(), codes(&report)), (Verdict::Sound, vec![]));
    report
}

#[test]
fn counts_records_and_media_types() {
    for (version, puid) in [
        ("0.17", "fmt/289"),
        ("1.0", "fmt/1355"),
        ("1.1", "fmt/1281"),
    ] {
        let report = assert_faultless(&replaced(&crawl().concat(), "1.0", version));
        assert_eq!(report.identity().puid(), Some(puid));
        assert_eq!(report.depth(), Some(Depth::Checksums));
        assert_eq!(entries(&report), [("Plain text", 1)]);
        for count in [
            "<records total=\"3\"",
            "<recordType name=\"request\" number=\"1\"",
            "<mediaType name=\"text/plain\" number=\"1\"",
        ] {
            assert!(report.to_xml().contains(count), "{}", report.to_xml());
        }
    }
    let undigested = record("resource", TARGET, PAGE);
    assert_eq!(
        assert_faultless(&undigested).depth(),
        Some(Depth::Structure)
    );
    assert_eq!(
        examine("a.gz", &gzip_each(&[undigested])).depth(),
        Some(Depth::Checksums)
    );
}

#[test]
fn every_cut_inside_a_record_is_damage() {
    assert_damaged("empty.warc", b"", "warc.cut");
    let records = crawl();
    for len in 1..records[2].len() {
        assert_damaged(
            "a.warc",
            &[&records[0][..], &records[2][..len]].concat(),
            "warc.cut",
        );
    }
}

#[test]
fn finds_broken_framing() {
    let whole = crawl().concat();
    for (old, new, code) in [
        ("Length: 16", "Length: 10", "warc.bad-record"),
        ("Length: 16", "Length: -1", "warc.bad-record"),
        ("WARC/1.0", "WARC/x.x", "warc.bad-record"),
        ("\r\n\r\nWARC/", "\r\nWARC/", "warc.bad-line-ends"),
        ("05Z\r\n", "05Z\n", "warc.bad-line-ends"),
        ("WARC-Date", "WARC Date", "warc.bad-field"),
        ("WARC-Date", "Date", "warc.missing-field"),
        ("2020-01-02", "2020-02-30", "warc.bad-field"),
        ("05Z", "05+01:00", "warc.bad-field"),
    ] {
        assert_damaged("a.warc", &replaced(&whole, old, new), code);
    }
    let future = examine("a.warc", &replaced(&whole, "1.0", "2.0"));
    assert_finding(&future, Verdict::NotChecked, "file.unsupported");
    let report = examine_under(&[("block_bytes", 100)], "a.warc", &whole);
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}

#[test]
fn holds_each_type_to_its_fields() {
    let origin = "WARC-Segment-Origin-ID: <urn:a>\r\n";
    let profile =
        "WARC-Profile: http://netpreserve.org/warc/1.0/revisit/identical-payload-digest\r\n";
    assert_damaged("a", &record("response", "", PAGE), "warc.missing-field");
    for (kind, fields, code) in [
        ("warcinfo", "", "forbidden"),
        ("resource", TARGET, "forbidden"),
        ("resource", "WARC-Filename: a\r\n", "forbidden"),
        ("resource", origin, "forbidden"),
        ("conversion", "WARC-IP-Address: 192.0.2.1\r\n", "forbidden"),
        ("request", "WARC-Refers-To: <urn:a>\r\n", "forbidden"),
        ("revisit", "", "missing"),
        ("revisit", profile, "missing"),
        ("continuation", origin, "missing"),
        ("resource", "WARC-Segment-Number: 2\r\n", "bad"),
        ("resource", "WARC-IP-Address: 192.0.2\r\n", "bad"),
        ("resource", "WARC-Concurrent-To: urn:a\r\n", "bad"),
        ("resource", "Content-Type: text\r\n", "bad"),
        ("resource", "WARC-Block-Digest: sha1:ABCD\r\n", "bad"),
    ] {
        let file = record(kind, &format!("{TARGET}{fields}"), PAGE);
        let report = assert_damaged("a", &file, &format!("warc.{code}-field"));
        assert_eq!(report.impact(), Some(Impact::Rule));
    }
    let allowed = "warc-target-uri:\r\n <http://example.org/a b>\r\nWARC-IP-Address: ::1\r\n\
        WARC-Concurrent-To: <urn:a>\r\nWARC-Concurrent-To: <urn:b>\r\nX-Note: é\r\n";
    assert_faultless(&record("resource", allowed, PAGE));
    let precise = replaced(&record("metadata", "", b""), "05Z", "05.123456Z");
    assert_faultless(&replaced(&precise, "1.0", "1.1"));
    for file in [precise, record("snapshot", "", PAGE)] {
        assert_finding(&examine("a", &file), Verdict::Sound, "warc.irregular");
    }
}

#[test]
fn checks_digests_of_each_algorithm_and_encoding() {
    for (label, value) in [
        ("md5", md5::Md5::digest(PAGE).to_vec()),
        ("SHA-1", sha1::Sha1::digest(PAGE).to_vec()),
        ("sha256", sha2::Sha256::digest(PAGE).to_vec()),
        ("sha512", sha2::Sha512::digest(PAGE).to_vec()),
    ] {
        for encoding in [BASE32, BASE64, HEXLOWER, HEXUPPER] {
            for which in ["Block", "Payload"] {
                let value = encoding.encode(&value);
                let fields = format!("{TARGET}WARC-{which}-Digest: {label}:{value}\r\n");
                let file = record("resource", &fields, PAGE);
                assert_eq!(assert_faultless(&file).depth(), Some(Depth::Checksums));
                assert_damaged("a", &replaced(&file, "web", "net"), "warc.wrong-digest");
            }
        }
    }
    let unknown = examine(
        "a",
        &record("metadata", "WARC-Block-Digest: blake3:AB\r\n", PAGE),
    );
    assert_finding(&unknown, Verdict::Sound, "warc.unknown-digest");
    assert_eq!(unknown.depth(), Some(Depth::Structure));
}

#[test]
fn a_payload_digest_may_leave_the_chunks_in_or_out() {
    let chunks = [
        b"4;a=b\r\n",
        &PAGE[..4],
        b"\r\n1B\r\n",
        &PAGE[4..],
        b"\r\n0\r\n\r\n",
    ]
    .concat();
    let response = |body: &[u8], digested: &[u8]| {
        let block = http_response("Transfer-Encoding: chunked\r\n", body);
        sealed(
            "response",
            &format!("{TARGET}{}", digest("Payload", digested)),
            &block,
        )
    };
    for (body, digested) in [(&chunks[..], PAGE), (&chunks, &chunks), (PAGE, PAGE)] {
        let report = assert_faultless(&response(body, digested));
        assert_states(&report, &[("originalSize", "31")]);
    }
    let report = assert_damaged(
        "a",
        &response(&chunks, b"other"),
        "warc.wrong-payload-digest",
    );
    assert_eq!(report.impact(), Some(Impact::Rule));
}

#[test]
fn a_record_need_not_hold_the_payload_that_it_digests() {
    let picture = http_response("", &cut_picture());
    let fields = |more: &str| format!("{TARGET}{more}\r\n{}", digest("Payload", PAGE));
    let revisit =
        fields("WARC-Profile: http://netpreserve.org/warc/1.0/revisit/identical-payload-digest");
    let continued = fields("WARC-Segment-Number: 2\r\nWARC-Segment-Origin-ID: <urn:a>");
    for file in [
        sealed("response", &fields("WARC-Truncated: length"), &picture),
        sealed("response", &fields("WARC-Segment-Number: 1"), &picture),
        sealed("continuation", &continued, &picture),
        sealed("revisit", &revisit, &http_response("", b"")),
    ] {
        assert_faultless(&file);
        assert_sound(&examine_deeply(&file));
        assert_damaged("a", &replaced(&file, "OK", "KO"), "warc.wrong-digest");
    }
    let by_wget = record(
        "revisit",
        &(revisit + &digest("Block", b"")),
        &http_response("", b""),
    );
    assert_finding(&examine("a", &by_wget), Verdict::Sound, "warc.irregular");
}

#[test]
fn the_files_that_were_fetched_whole_are_members() {
    let block = http_response("", &cut_picture());
    let file = sealed("response", TARGET, &block);
    assert_faultless(&file);
    assert_names_damage(&file, "In the member 'http://example.org/page.txt': ");
    let partial = sealed("response", TARGET, &replaced(&block, "200", "206"));
    assert_sound(&examine_deeply(&partial));
}

#[test]
fn a_broken_warc_is_damaged_in_gzip_and_in_wacz() {
    let mut records = crawl();
    let report = examine("a", &wacz(&gzip_each(&records)));
    assert_sound(&report);
    assert_eq!(report.identity().puid(), Some("fmt/1840"));
    records[2] = replaced(&records[2], "web", "net");
    assert_damaged("a.warc.gz", &gzip_each(&records), "warc.wrong-digest");
    assert_damaged("a.wacz", &wacz(&gzip_each(&records)), "warc.wrong-digest");
    let deflated = samples::zip::zip(&[
        ("archive/a.warc", &records.concat()),
        ("datapackage.json", b"{}"),
    ]);
    assert_damaged("a.wacz", &deflated, "warc.wrong-digest");
}

#[test]
fn reads_arc() {
    let whole = arc().concat();
    let spaced = replaced(&whole, "page.txt", "a page.txt");
    for file in [&whole[..], &spaced, &whole[..whole.len() - 1]] {
        let report = examine("a.arc", file);
        assert_eq!(
            report.depth(),
            Some(Depth::Structure),
            "{:?}",
            report.findings()
        );
        assert_eq!(report.identity().puid(), Some("x-fmt/219"));
        assert_eq!(entries(&report), [("Plain text", 1)]);
    }
    assert_sound(&examine("a.arc.gz", &gzip_each(&arc())));
    assert_damaged("a.arc", &whole[..whole.len() - 2], "arc.cut");
    assert_damaged("a.arc", &whole[..arc()[0].len() + 5], "arc.cut");
    assert_damaged(
        "a.arc",
        &replaced(&whole, "Nobody", "Somebody else"),
        "arc.bad-record",
    );
}

#[test]
fn a_header_of_many_bad_lines_is_reported_once() {
    let fields = "a:\r\n".repeat(2000) + "x\r\ny\r\nz\r\n";
    let report = examine("a.warc", &record("warcinfo", &fields, b""));
    let bad_lines = report
        .findings()
        .iter()
        .filter(|it| it.text().contains("not a field"));
    assert_eq!(bad_lines.count(), 1);
}

#[test]
fn the_lines_of_an_http_head_are_charged_as_work() {
    let head = format!("HTTP/1.1 200 OK\r\n{}\r\n", "a\n".repeat(100_000));
    let warc = record(
        "response",
        "WARC-Target-URI: http://example.org/\r\n",
        head.as_bytes(),
    );
    let report = crate::support::examine_within(&[("work", 1000)], false, &gzip_each(&[warc]));
    assert!(
        codes(&report).contains(&"file.limit"),
        "{:?}",
        report.findings()
    );
}
