//! PDF, the formats built on it, and the envelopes that it is sealed in.

use super::*;

formats! {
    PDF "Portable Document Format" "application/pdf" "pdf";
    PDF_X "PDF/X" "application/pdf" "" in PDF;
    PDF_A "PDF/A" "application/pdf" "" in PDF_X;
    ILLUSTRATOR "Adobe Illustrator" "application/postscript" "ai" in PDF;
    TIME_STAMPED_DATA "Time-Stamped Data Envelope" "application/timestamped-data" "tsd";
    SIGNED_DATA "Signed Data Envelope (PKCS #7)" "application/pkcs7-mime" "p7m";
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
    ("Acrobat PDF/A*", &PDF_A),
    ("Acrobat PDF/X*", &PDF_X),
    ("Acrobat PDF 1.*", &PDF),
    ("PDF 2.*", &PDF),
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&PDF, &[
        ("1.0", "fmt/14"), ("1.1", "fmt/15"), ("1.2", "fmt/16"), ("1.3", "fmt/17"), ("1.4", "fmt/18"),
        ("1.5", "fmt/19"), ("1.6", "fmt/20"), ("1.7", "fmt/276"), ("2.0", "fmt/1129"),
    ]),
    (&PDF_A, &[
        ("1a", "fmt/95"), ("1b", "fmt/354"), ("2a", "fmt/476"), ("2b", "fmt/477"), ("2u", "fmt/478"), ("3a", "fmt/479"),
        ("3b", "fmt/480"), ("3u", "fmt/481"), ("4", "fmt/1910"), ("4e", "fmt/1911"), ("4f", "fmt/1912"),
    ]),
    (&PDF_X, &[
        ("1:1999", "fmt/144"), ("1:2001", "fmt/145"), ("1a:2001", "fmt/157"), ("1a:2003", "fmt/146"),
        ("2:2003", "fmt/147"), ("3:2002", "fmt/158"), ("3:2003", "fmt/148"), ("4", "fmt/488"), ("4p", "fmt/489"),
        ("5g", "fmt/490"), ("5pg", "fmt/491"), ("5n", "fmt/492"),
    ]),
];
