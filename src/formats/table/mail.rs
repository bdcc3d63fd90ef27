//! Mail, and web pages that are saved as mail is.

use super::*;

formats! {
    MESSAGE "Internet Message Format" "message/rfc822" "eml" in TEXT;
    MIME_EMAIL "MIME Email" "message/rfc822" "" in MESSAGE;
    MHTML "MHTML" "multipart/related" "mht mhtml eml" in TEXT;
    MBOX "MBOX" "application/mbox" "mbox" in TEXT;
    EMLX "Apple Mail EMLX Format" "message/x-emlx" "emlx" in TEXT;
    MSG "Microsoft Outlook Email Message" "application/vnd.ms-outlook" "msg oft" in OLE2;
}

pub(super) static NAMES: &[Name] = &[];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&MESSAGE, &[("", "fmt/278")]),
    (&MIME_EMAIL, &[("1.0", "fmt/950"), ("", "fmt/950")]),
    (&MHTML, &[("", "x-fmt/429")]),
    (&MBOX, &[("", "fmt/720")]),
    (&EMLX, &[("", "fmt/2055")]),
    (&MSG, &[("", "x-fmt/430")]),
];
