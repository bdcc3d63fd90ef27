//! What is damage to a message, and what is only untidy.

use super::*;

const UUENCODED: &str = "begin 644 a.rtf\n*>UQR=&8Q($AI?0\n`\nend\n";

#[track_caller]
fn assert_mail(text: &str, verdict: Verdict, code: &str) -> FitsOutput {
    let report = examine("a", text.as_bytes());
    assert_finding(&report, verdict, code);
    report
}

#[test]
fn no_cut_after_the_header_is_sound_and_every_cut_in_an_attachment_is_damage() {
    let message = samples::message();
    let data = samples::base64(&samples::letter());
    let data_start = message.find(&data).unwrap();
    let data_end = data_start + data.trim_end_matches(['=', '\n']).len();
    for len in message.find("\n\n").unwrap()..message.len() - 1 {
        let report = examine("a.eml", &message.as_bytes()[..len]);
        if (data_start..data_end).contains(&len) {
            assert_finding(&report, Verdict::Damaged, "mail.cut");
        }
        assert_ne!(report.verdict(), Verdict::Sound, "{len}");
    }
}

#[test]
fn a_message_that_is_one_attachment_shows_its_cuts_too() {
    let data = samples::base64(&samples::letter());
    let fields = "Content-Type: application/rtf\nContent-Transfer-Encoding: base64";
    assert_sound(&examine("a", samples::single(fields, &data).as_bytes()));
    assert_mail(
        &samples::single(fields, &data[..80]),
        Verdict::Damaged,
        "mail.cut",
    );
    assert_mail(
        &samples::single(fields, &data[..77]),
        Verdict::NotChecked,
        "mail.open-end",
    );

    let message = samples::message();
    let wrapped = samples::single("Content-Type: message/rfc822", &message);
    assert_attaches(&examine("a", wrapped.as_bytes()), "MIME Email");
    assert_mail(
        &wrapped[..wrapped.len() - 100],
        Verdict::Damaged,
        "mail.cut",
    );
    assert_mail(&HEADER[..HEADER.len() - 4], Verdict::Damaged, "mail.cut");
}

#[test]
fn a_missing_last_boundary_after_whole_parts_is_no_damage() {
    let message = samples::message();
    for end in ["", "--outer:1\n"] {
        let unclosed = message.replace("--outer:1--\n", end);
        assert_mail(&unclosed, Verdict::NotChecked, "mail.open-end");
    }
}

#[test]
fn corrupt_encoded_data_is_damage() {
    let data = samples::base64(&samples::letter());
    let changed = |start, end, new: &str| [&data[..start], new, &data[end..]].concat();
    for (encoding, data) in [
        ("base64", changed(100, 101, "?")),
        ("base64", changed(100, 101, "")),
        ("base64", changed(100, 102, "")),
        ("base64", changed(100, 101, "=")),
        ("base64", changed(154, 154, "--")),
        ("base64", changed(100, 132, &"\0".repeat(32))),
        ("x-uuencode", UUENCODED.replace("end\n", "")),
        ("x-uuencode", UUENCODED.replace('R', "r")),
    ] {
        let message = samples::with_encoded("a.rtf", encoding, &data);
        assert_mail(&message, Verdict::Damaged, "mail.bad-encoding");
    }
}

#[test]
fn zeros_in_the_place_of_text_are_damage() {
    for lost in [
        "example.org by",
        "A preamble.",
        "and a soft",
        "<p>Hello</p>",
    ] {
        let message = samples::message().replace(lost, &"\0".repeat(lost.len()));
        assert_mail(&message, Verdict::Damaged, "mail.zeros");
    }
    assert_finding(
        &examine("a.eml", &[0; 600]),
        Verdict::Damaged,
        "mail.not-mail",
    );
    let binary = samples::with_encoded("a.bin", "binary", &("\0".repeat(40) + "\n"));
    assert_sound(&examine("a", binary.as_bytes()));
}

#[test]
fn untidy_mail_is_sound() {
    let message = samples::message();
    for (tidy, untidy, code) in [
        ("of the\n =?", "of the\n=?", "mail.untidy-header"),
        (
            "\"outer:1\"\n\nA preamble.\n",
            "\"outer:1\"\n",
            "mail.untidy-header",
        ),
        ("--outer:1-inner--\n", "", "mail.untidy-parts"),
        ("; boundary=outer:1-inner", "", "mail.untidy-parts"),
        ("and a soft", "a = b", "mail.untidy-encoding"),
        ("quoted-printable", "8-bit", "mail.untidy-encoding"),
        ("=\n--outer:1--", "\n--outer:1--", "mail.untidy-encoding"),
        (
            "--outer:1--",
            "\n-- \nThe list's footer\n--outer:1--",
            "mail.untidy-encoding",
        ),
    ] {
        assert_mail(&message.replace(tidy, untidy), Verdict::Sound, code);
    }
}

#[test]
fn attachments_are_decoded_however_they_are_encoded() {
    let padded_lines = samples::letter()
        .chunks(50)
        .map(samples::base64)
        .collect::<String>();
    for (encoding, data) in [
        ("X-UUENCODE", UUENCODED),
        ("Base64", &padded_lines),
        ("quoted-printable", "=7B\\rt=\nf1 Hi=7d\n"),
        ("7bit", "{\\rtf1 Hi}\n"),
    ] {
        let report = examine_deeply("a", samples::with_encoded("a", encoding, data).as_bytes());
        assert_eq!(codes(&report), [""; 0], "{encoding}");
        assert_attaches(&report, "Rich Text Format (RTF)");
    }
}

#[test]
fn each_message_of_a_mailbox_is_checked() {
    let (plain, message) = (samples::plain(), samples::message());
    let cut = &message[..message.len() - 102];
    let mailbox = samples::mbox(&[&plain, cut, &plain]);
    let report = assert_mail(&mailbox, Verdict::Damaged, "mail.cut");
    let text = report.findings()[0].text();
    assert!(
        text.starts_with("In message 2: The attachment 'letter.rtf' is cut short"),
        "{text}"
    );
    assert_eq!(
        codes(&examine_deeply("a", mailbox.as_bytes())),
        ["mail.cut", "rtf.cut"]
    );
    assert_mail(
        &(samples::mbox(&[&plain]) + ENVELOPE),
        Verdict::Damaged,
        "mail.cut",
    );
}

#[test]
fn an_apple_mail_file_must_be_whole() {
    let emlx = samples::emlx(&samples::plain());
    assert_mail(&emlx[..emlx.len() - 10], Verdict::Damaged, "mail.cut");
    assert_mail(&emlx[..emlx.len() - 70], Verdict::Damaged, "mail.cut");
    assert_mail(
        &emlx.replace("nothing ", ""),
        Verdict::Damaged,
        "mail.wrong-length",
    );
    let partial = samples::with_encoded("a.rtf", "base64\nX-Apple-Content-Length: 600", "\n");
    assert_mail(
        &samples::emlx(&partial),
        Verdict::NotChecked,
        "mail.detached",
    );
}

#[test]
fn parts_are_not_entered_to_any_depth() {
    let level = |depth| format!("Content-Type: multipart/mixed; boundary={depth}\n\n--{depth}\n");
    let nested = HEADER.to_owned() + &String::from_iter((0..1000).map(level));
    assert_mail(&nested, Verdict::NotChecked, "file.limit");
}

#[test]
fn zeros_in_an_attached_message_are_damage() {
    let forwarding = |message: &str| {
        samples::with_encoded("a.eml", "7bit", message)
            .replace("application/octet-stream", "message/rfc822")
    };
    assert_sound(&examine("a", forwarding(&samples::plain()).as_bytes()));
    let wiped = samples::plain().replace("nothing was", &"\0".repeat(11));
    assert_mail(&forwarding(&wiped), Verdict::Damaged, "mail.zeros");
}

#[test]
fn an_attached_patch_does_not_begin_a_message() {
    let patch = format!(
        "From 3f2a9c1 Mon Sep 17 00:00:00 2001\n{}",
        samples::plain()
    );
    let mailbox = samples::mbox(&[&samples::with_encoded("a.patch", "7bit", &patch)]);
    for name in ["a.mbox", "a.eml"] {
        assert_sound(&examine(name, mailbox.as_bytes()));
    }
    let series = examine("a.mbox", patch.repeat(2).as_bytes());
    assert!(series.to_xml().contains(r#"totalEntries="2""#));
}

#[test]
fn an_unescaped_envelope_line_between_the_parts_of_a_message_does_not_end_it() {
    let (plain, whole) = (samples::plain(), samples::message());
    let attached = samples::mbox(&[&plain, &plain]);
    let carrier = samples::with_encoded("a.mbox", "7bit", &attached);
    assert_sound(&examine("a.eml", samples::mbox(&[&carrier]).as_bytes()));
    let report = examine("a", samples::mbox(&[&carrier, &carrier, &plain]).as_bytes());
    assert_sound(&report);
    assert!(report.to_xml().contains(r#"totalEntries="3""#));
    // The next message has the same boundary.
    let mailbox = samples::mbox(&[&whole[..whole.len() - 102], &whole]);
    let report = assert_mail(&mailbox, Verdict::Damaged, "mail.cut");
    assert!(report.to_xml().contains(r#"totalEntries="2""#));
}

#[test]
fn zeros_behind_the_last_boundary_are_padding_unless_in_a_mailbox() {
    let padded = samples::message() + &"\0".repeat(300);
    assert_sound(&examine("a.eml", padded.as_bytes()));
    let mailbox = samples::mbox(&[&padded]);
    for report in [examine, examine_deeply].map(|examine| examine("a.mbox", mailbox.as_bytes())) {
        assert_finding(&report, Verdict::Damaged, "mail.zeros");
    }
}
