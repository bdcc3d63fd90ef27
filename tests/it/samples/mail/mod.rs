//! Messages, and the files that hold them.

pub mod outlook;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Sample;

pub const HEADER: &str = "Received: from a.example.org by b.example.org;\n\t4 Mar 2019 10:00 +0000\n\
    From: =?ISO-8859-1?Q?Zo=EB?= <zoe@example.org>\n\
    To: rene@example.org\n\
    Subject: Minutes of the\n =?UTF-8?B?Y2Fmw6k=?=\n\
    Date: Mon, 4 Mar 2019 10:00:00 +0100\n\
    Message-ID: <1@example.org>\n";

pub const ENVELOPE: &str = "From zoe@example.org Mon Mar  4 10:00:00 2019\n";

pub const PAGE: &str = "From: <Saved by Blink>\nSubject: A page\nMIME-Version: 1.0\n\
    Content-Type: multipart/related; type=\"text/html\"; boundary=b\n\n\
    --b\nContent-Type: text/html\n\n<html><p>Hello</p></html>\n--b--\n";

/// An RTF document of several lines of base64.
pub fn letter() -> Vec<u8> {
    format!("{{\\rtf1\\ansi {}}}", "Dear reader. ".repeat(30)).into()
}

pub fn base64(bytes: &[u8]) -> String {
    let lines = bytes.chunks(57).map(|line| STANDARD.encode(line) + "\n");
    lines.collect()
}

/// A message from before MIME.
pub fn plain() -> String {
    format!("{HEADER}\nFrom the minutes: nothing was decided.\n")
}

/// A message with one body, which follows more `fields`.
pub fn single(fields: &str, body: &str) -> String {
    format!("{HEADER}MIME-Version: 1.0\n{fields}\n\n{body}")
}

/// A message with its text in two forms, and an attachment that is already encoded.
pub fn with_encoded(name: &str, encoding: &str, data: &str) -> String {
    let body = format!(
        "A preamble.\n--outer:1\n\
        Content-Type: multipart/alternative; boundary=outer:1-inner\n\n\
        --outer:1-inner\n\
        Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: quoted-printable\n\n\
        Caf=C3=A9 and a soft =\nbreak.\n\
        --outer:1-inner\nContent-Type: text/html\n\n<html><p>Hello</p></html>\n\
        --outer:1-inner--\n\
        --outer:1\n\
        Content-Type: application/octet-stream\n\
        Content-Disposition: attachment; filename=\"{name}\"\n\
        Content-Transfer-Encoding: {encoding}\n\n\
        {data}--outer:1--\n"
    );
    single(
        "Content-Type: multipart/mixed;\n boundary=\"outer:1\"",
        &body,
    )
}

pub fn with_attachment(name: &str, bytes: &[u8]) -> String {
    with_encoded(name, "base64", &base64(bytes))
}

pub fn message() -> String {
    with_attachment("letter.rtf", &letter())
}

pub fn mbox(messages: &[&str]) -> String {
    let entries = messages.iter().map(|message| [ENVELOPE, message, "\n"]);
    entries.flatten().collect()
}

pub fn emlx(message: &str) -> String {
    format!(
        "{:<10}\n{message}<?xml version=\"1.0\"?>\n<plist version=\"1.0\"><dict/></plist>\n",
        message.len()
    )
}

pub fn all() -> Vec<Sample> {
    vec![
        ("plain.eml", plain().into()),
        ("mime.eml", message().into()),
        ("a.mbox", mbox(&[&plain(), &message()]).into()),
        ("a.emlx", emlx(&message()).into()),
        ("a.mht", PAGE.into()),
        ("a.msg", outlook::file(&outlook::entries(&letter()))),
    ]
}
