//! Mail: what it is, and what it says of itself.

mod damage;
mod outlook;

use fits::{Fits, FitsOutput, Verdict};

use crate::container::assert_states;
use crate::samples::mail::{self as samples, ENVELOPE, HEADER, PAGE};
use crate::samples::text::marked;
use crate::support::{assert_finding, assert_sound, codes, examine};
use crate::text::identity;

fn examine_deeply(name: &str, bytes: &[u8]) -> FitsOutput {
    let fits = Fits::builder().deep(true).build().unwrap();
    fits.examine_bytes(name, bytes).unwrap()
}

#[track_caller]
fn assert_attaches(report: &FitsOutput, format: &str) {
    let xml = report.to_xml();
    let count = format!(r#"<format name="{format}" number="1""#);
    assert!(
        xml.contains(r#"<attachments totalEntries="1""#) && xml.contains(&count),
        "{xml}"
    );
}

#[test]
fn each_kind_is_known_by_its_content() {
    let wanted = [
        ("fmt/278", "message/rfc822"),
        ("fmt/950", "message/rfc822"),
        ("fmt/720", "application/mbox"),
        ("fmt/2055", "message/x-emlx"),
        ("x-fmt/429", "multipart/related"),
        ("x-fmt/430", "application/vnd.ms-outlook"),
    ];
    for ((name, bytes), (puid, mime_type)) in samples::all().into_iter().zip(wanted) {
        for report in [
            examine(name, &bytes),
            examine("a", &bytes),
            examine_deeply(name, &bytes),
        ] {
            assert_sound(&report);
            assert_eq!(codes(&report), [""; 0], "{name}");
            assert_eq!(
                (identity(&report).1, report.identity().mime_type()),
                (puid, mime_type)
            );
        }
    }
}

#[test]
fn the_report_has_subject_sender_date_and_attachments() {
    let message = samples::message();
    for text in [&message, &samples::emlx(&message)] {
        let report = examine("a", text.as_bytes());
        assert_states(
            &report,
            &[
                ("title", "Minutes of the café"),
                ("subject", "Minutes of the café"),
                ("created", "2019-03-04T10:00:00+01:00"),
                ("hasAttachments", "yes"),
                ("name", "letter.rtf"),
            ],
        );
        let author = report.document().unwrap().author.value().unwrap();
        assert_eq!(author, "Zoë <zoe@example.org>");
        assert_attaches(&report, "Rich Text Format (RTF)");
    }
    assert_states(
        &examine("a", samples::plain().as_bytes()),
        &[("hasAttachments", "no")],
    );
}

#[test]
fn the_way_mail_is_saved_does_not_change_what_it_is() {
    for (name, bytes) in samples::all()
        .into_iter()
        .filter(|(name, _)| *name != "a.msg")
    {
        let (clean, text) = (examine(name, &bytes), String::from_utf8(bytes).unwrap());
        for ending in ["\n", "\r\n", "\r"] {
            for (encoding, saved) in marked(&text.replace('\n', ending)) {
                let report = examine("a", &saved);
                assert_eq!(identity(&report), identity(&clean), "{name} in {encoding}");
                assert_eq!(report.document(), clean.document(), "{name} in {encoding}");
                assert_eq!(
                    codes(&report).contains(&"mail.wide-text"),
                    encoding != "UTF-8"
                );
                if (name, ending) == ("a.emlx", "\r\n") {
                    assert_finding(&report, Verdict::Damaged, "mail.wrong-length");
                } else {
                    assert_sound(&report);
                }
            }
        }
    }
}

#[test]
fn headers_and_lines_can_be_of_any_length() {
    let fields = "X-Filter: ".to_owned() + &"x".repeat(5000) + "\n";
    let message = format!(
        "Received: by a\n{}{}",
        fields.repeat(300),
        samples::message()
    );
    let report = examine("a", message.as_bytes());
    assert_sound(&report);
    assert_eq!(identity(&report).1, "fmt/950");
    assert_states(&report, &[("subject", "Minutes of the café")]);

    let rtf = format!("{{\\rtf1 {}}}", "=".repeat(50_000));
    for (encoding, line) in [
        ("base64", samples::base64(rtf.as_bytes()).replace('\n', "")),
        ("quoted-printable", rtf.replace('=', "=3D")),
    ] {
        let message = samples::with_encoded("a.rtf", encoding, &(line + "\n"));
        let report = examine_deeply("a.eml", message.as_bytes());
        assert_eq!(codes(&report), [""; 0]);
        assert_attaches(&report, "Rich Text Format (RTF)");
    }
}

#[test]
fn other_texts_with_fields_are_not_mail() {
    let patch = "From: Zoe <zoe@example.org>\nDate: Mon, 4 Mar 2019 10:00:00 +0100\n\
        Subject: [PATCH] Mend it\n\n---\n";
    for text in [
        "Note: buy milk\n",
        "From here to there it is a mile.\nSubject: walking\n",
        "To: All staff\nFrom: The director\nDate: Monday\nSubject: Lunch\n\nIt is at one.\n",
        "Date: Mon, 4 Mar 2019 10:00:00 GMT\nMIME-Version: 1.0\nContent-Type: text/css\n\n",
        "Package: fits\nMaintainer: Zoe <zoe@example.org>\nDate: Mon, 4 Mar 2019\n",
        "12\nSubject: a numbered note\n",
        patch,
        &format!("From {} Mon Sep 17 00:00:00 2001\n{patch}", "a".repeat(40)),
    ] {
        assert_eq!(
            identity(&examine("a", text.as_bytes())).0,
            "Plain text",
            "{text}"
        );
    }
}

#[test]
fn what_a_message_quotes_or_shows_does_not_change_its_format() {
    let latex = "\\documentclass{article}\n\\usepackage{a}\n\\begin{document}\n";
    for body in [
        latex,
        "<html><head><title>x</title></head><body></body></html>\n",
    ] {
        let message = format!("From: a@example.org\nTo: b@example.org\nSubject: x\n\n{body}");
        assert_eq!(identity(&examine("a", message.as_bytes())).1, "fmt/278");
    }
    let with_pictures = PAGE.replace("From: <Saved by Blink>\nSubject: A page\n", HEADER);
    assert_eq!(
        identity(&examine("a", with_pictures.as_bytes())).1,
        "fmt/950"
    );
}

#[test]
fn a_mailbox_counts_its_messages() {
    let (plain, message) = (samples::plain(), samples::message());
    let mailbox = samples::mbox(&[&plain, &message, &plain]);
    for mailbox in [mailbox.clone(), mailbox.replace(ENVELOPE, "From \n")] {
        let report = examine("Inbox", mailbox.as_bytes());
        assert_sound(&report);
        let entries = report.container().unwrap().entries.value().unwrap();
        let wanted = [
            ("Internet Message Format".into(), 2),
            ("MIME Email".into(), 1),
        ];
        assert_eq!(entries.formats, wanted);
    }
    assert_eq!(identity(&examine("a.eml", mailbox.as_bytes())).1, "fmt/720");
    let one = samples::mbox(&[&message]);
    assert_eq!(identity(&examine("a.eml", one.as_bytes())).1, "fmt/950");
}

#[test]
fn attachments_are_validated_only_in_a_deep_examination() {
    let message = samples::with_attachment("cut.rtf", &samples::letter()[..100]);
    for (text, place) in [
        (message.clone(), "In the member 'cut.rtf':"),
        (
            samples::mbox(&[&message]),
            "In the member 'message 1.eml', the member 'cut.rtf':",
        ),
    ] {
        assert_sound(&examine("a", text.as_bytes()));
        let report = examine_deeply("a", text.as_bytes());
        assert_eq!(report.verdict(), Verdict::Damaged);
        assert!(
            report.findings()[0].text().starts_with(place),
            "{:?}",
            report.findings()
        );
    }
}
