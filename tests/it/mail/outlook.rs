//! Outlook's messages.

use super::*;
use crate::samples::mail::outlook::{ATTACHMENT, PROPERTIES, entries, file};

#[test]
fn the_report_has_subject_sender_date_and_attachments() {
    let report = examine("a.msg", &file(&entries(&samples::letter())));
    assert_states(
        &report,
        &[
            ("subject", "Minutes of the café"),
            ("created", "2019-03-04T09:00:00Z"),
            ("name", "letter.rtf"),
        ],
    );
    let author = report.document().unwrap().author.value().unwrap();
    assert_eq!(author, "Зоя <zoe@example.org>");
    assert_attaches(&report, "Rich Text Format (RTF)");
}

#[test]
fn an_attachment_is_validated_only_in_a_deep_examination() {
    let message = file(&entries(&samples::letter()[..100]));
    assert_sound(&examine("a.msg", &message));
    assert_eq!(
        examine_deeply("a.msg", &message).verdict(),
        Verdict::Damaged
    );
}

#[test]
fn lost_content_is_damage() {
    for lost in [
        ATTACHMENT,
        "37010102",
        &format!("{ATTACHMENT}/{PROPERTIES}"),
    ] {
        let mut entries = entries(&samples::letter());
        entries.retain(|(path, _)| !path.contains(lost));
        let report = examine("a.msg", &file(&entries));
        assert_finding(&report, Verdict::Damaged, "mail.missing-content");
    }
    let mut message = file(&entries(&samples::letter()));
    let at = crate::container::find(&message, b"rcpg");
    message[at] ^= 1;
    assert_finding(
        &examine("a.msg", &message),
        Verdict::Damaged,
        "mail.bad-checksum",
    );
}

#[test]
fn an_attached_message_is_counted_and_checked() {
    let with_inner = |attachments: u8| {
        let mut outer = entries(b"");
        let inner = format!("{ATTACHMENT}/__substg1.0_3701000D");
        let mut header = vec![0; 24];
        header[20] = attachments;
        outer.pop();
        outer.extend([
            (inner.clone(), None),
            (format!("{inner}/{PROPERTIES}"), Some(header)),
        ]);
        examine("a.msg", &file(&outer))
    };
    assert_sound(&with_inner(0));
    assert_attaches(&with_inner(0), "Microsoft Outlook Email Message");
    assert_finding(&with_inner(1), Verdict::Damaged, "mail.missing-content");
}
