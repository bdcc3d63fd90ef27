//! The extension policy.

use fits::ErrorKind;
use fits::conformance::{Conformance, Report};

use super::files::{Scratch, child_parameters, child_program, pdf, pdf_holding, stream};
use crate::samples::pdf::deflate;
use crate::samples::video::matroska::{Matroska, element, master, number};

/// A `cc` that runs the outside checker on these steps.
fn cc(settings: &str, steps: &str) -> String {
    format!(
        "<cc>{settings}<path>{}</path><arg>{}</arg></cc>",
        child_program(),
        child_parameters(steps)
    )
}

fn signature(kind: &str, value: &str) -> String {
    format!("<signature type='{kind}'>{value}</signature>")
}

/// The report of the policy.
#[track_caller]
fn extended(scratch: &Scratch, ccs: &str, name: &str) -> Report {
    let report = scratch
        .apply(&format!("<extension>{ccs}</extension>"), name)
        .unwrap();
    if report.checker == "Policy" {
        report
    } else {
        report.parts[0].clone()
    }
}

fn places(report: &Report) -> Vec<&str> {
    report.parts.iter().map(|part| part.path.as_str()).collect()
}

fn xmp(part: u8) -> String {
    format!(
        "<?xpacket begin='' id='W5M0MpCehiHzreSzNTczkc9d'?><rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\
         <rdf:Description xmlns:id='http://www.aiim.org/pdfa/ns/id/' id:part='{part}' id:conformance='B'/></rdf:RDF><?xpacket end='r'?>"
    )
}

fn rich_pdf() -> Vec<u8> {
    let objects = [
        stream(
            "/Subtype/Image/Filter[/FlateDecode/DCTDecode]",
            &deflate(b"\xff\xd8\xff\xe0 picture"),
        ),
        stream("", b"\0\x01\0\0 glyphs"),
        stream("/N 3", b"\xa9 colours"),
        stream("/Type/EmbeddedFile", xmp(2).as_bytes()),
        stream("/Type/Metadata/Subtype/XML", xmp(1).as_bytes()),
        b"<</Type/FontDescriptor/FontFile2 11 0 R>>".to_vec(),
        b"<</ColorSpace[/ICCBased 12 0 R]/Again[/ICCBased 12 0 R]>>".to_vec(),
        b"<</Type/Filespec/UF(data.XMP)/EF<</F 13 0 R/UF 13 0 R>>>>".to_vec(),
    ];
    pdf("/Metadata 14 0 R", &objects)
}

#[test]
fn each_kind_of_signature_finds_its_resource() {
    let scratch = Scratch::new();
    scratch.write("a.pdf", rich_pdf());
    let (image, font) = ("a.pdf > image in object 10", "a.pdf > font in object 11");
    let (profile, attachment) = (
        "a.pdf > colour profile in object 12",
        "a.pdf > attachment 'data.XMP' in object 13",
    );
    for (signatures, expected) in [
        (signature("hex", "FF D8 FF|00010000"), vec![image, font]),
        (signature("ascii", "%PDF"), vec!["a.pdf"]),
        (
            "<signature type='ascii' offset='5'>glyphs</signature>".to_owned(),
            vec![font],
        ),
        (signature("iso8859-1", "© c"), vec![profile]),
        (
            signature("fext", "jpg|jpeg") + &signature("fext", "xmp"),
            vec![image, attachment],
        ),
        (
            signature("uti", "public.font|com.apple.colorsync-profile"),
            vec![font, profile],
        ),
        (signature("mime", "image/*"), vec![image]),
        (
            signature(
                "XMP",
                "<pdfaid>part:1</pdfaid><pdfaid>conformance:B</pdfaid>",
            ),
            vec!["a.pdf"],
        ),
        (
            signature("xmp", "<pdfaid>part:2</pdfaid>"),
            vec![attachment],
        ),
        (
            signature(
                "xmp",
                "<pdfaid>part:1</pdfaid><pdfaid>conformance:A</pdfaid>",
            ),
            vec![],
        ),
    ] {
        let report = extended(&scratch, &cc(&signatures, "exit=0"), "a.pdf");
        assert_eq!(
            (places(&report), report.conformance()),
            (expected, Conformance::Conforms),
            "{signatures} {report:#?}"
        );
    }
}

#[test]
fn the_least_priority_runs_and_the_next_when_it_is_not_there() {
    let scratch = Scratch::new();
    let text = signature("fext", "txt");
    let ccs = [
        cc(
            &format!("{text}<name>third</name><priority>3</priority>"),
            "exit=0",
        ),
        cc(
            &format!("{text}<name>second</name><version>1.5</version><priority>2</priority>"),
            "exit=3",
        ),
        format!("<cc priority='1'>{text}<exec api='cli' arg='-x'>./absent</exec></cc>"),
    ];
    let report = extended(&scratch, &ccs.concat(), "note.txt");
    assert_eq!(
        (
            report.parts.len(),
            &*report.parts[0].checker,
            report.conformance()
        ),
        (1, "second 1.5", Conformance::Fails)
    );
    assert!(report.parts[0].notes[0].contains("absent"));
    assert_eq!(
        extended(&scratch, &ccs[2], "note.txt").conformance(),
        Conformance::Undecided
    );
    let slow = cc(&format!("{text}<timeout>1</timeout>"), "await=never");
    assert_eq!(
        extended(&scratch, &slow, "note.txt").conformance(),
        Conformance::Undecided
    );
    let error = scratch.apply(
        &format!(
            "<extension>{}</extension>",
            cc(&signature("fext", "jpg"), "")
        ),
        "note.txt",
    );
    assert_eq!(error.unwrap_err().kind(), ErrorKind::NoChecker);
}

#[test]
fn an_attachments_name_reaches_neither_the_command_line_nor_the_disk() {
    let scratch = Scratch::new();
    scratch.write(
        "a.pdf",
        pdf_holding("../--delete %policy%;.t/xt", b"Dear host,"),
    );
    let settings = format!(
        "{}<policy>own.xml</policy><report style='my look.xsl'>out</report>",
        signature("ascii", "Dear")
    );
    let report = extended(
        &scratch,
        &cc(
            &settings,
            &format!("'log={}'", scratch.path("log").display()),
        ),
        "a.pdf",
    );
    assert_eq!(report.conformance(), Conformance::Conforms, "{report:#?}");
    let log = scratch.read("log");
    assert!(
        log.contains("own.xml\", \"")
            && log.ends_with("resource.t_xt\"] \"Dear host,\"\n")
            && !log.contains("delete"),
        "{log}"
    );
    let saved = Vec::from_iter(
        scratch
            .path("out")
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path()),
    );
    let text = std::fs::read_to_string(&saved[0]).unwrap();
    assert!(
        saved.len() == 1
            && text.contains("<?xml-stylesheet type=\"text/xsl\"")
            && text.contains("my%20look.xsl"),
        "{text}"
    );
    roxmltree::Document::parse(&text).unwrap();
}

#[test]
fn resources_are_sought_inside_resources_to_a_limit() {
    let scratch = Scratch::new();
    let nested =
        |depth| (0..depth).fold(b"Dear spy,".to_vec(), |inner, _| pdf_holding("in", &inner));
    let refuser = cc(&signature("ascii", "Dear"), "refuse=spy");
    for (depth, expected) in [(8, Conformance::Fails), (9, Conformance::Undecided)] {
        scratch.write("a.pdf", nested(depth));
        assert_eq!(
            extended(&scratch, &refuser, "a.pdf").conformance(),
            expected
        );
    }
}

#[test]
fn a_resource_that_cannot_be_taken_out_is_not_passed() {
    let scratch = Scratch::new();
    scratch.write(
        "a.pdf",
        pdf("", &[stream("/Type/EmbeddedFile/Filter/Secret", b"Dear")]),
    );
    assert_eq!(
        extended(&scratch, &cc(&signature("ascii", "Dear"), ""), "a.pdf").conformance(),
        Conformance::Undecided
    );
}

#[test]
fn a_built_in_checker_takes_an_attachment_and_a_policy_of_its_own() {
    let scratch = Scratch::new();
    scratch.write("a.pdf", pdf_holding("inner.doc", &pdf("", &[])));
    let cc = format!(
        "<cc>{}<api>built-in</api><path>pdf</path><policy>own.xml</policy></cc>",
        signature("fext", "doc")
    );
    for (pages, expected) in [("1", Conformance::Conforms), ("2", Conformance::Fails)] {
        scratch.write(
            "own.xml",
            format!(
                "<policy>{}</policy>",
                super::policies::rule("Document/pageCount", "=", pages)
            ),
        );
        let report = extended(&scratch, &cc, "a.pdf");
        assert_eq!(
            (report.conformance(), places(&report.parts[0])),
            (expected, places(&report))
        );
    }
    let circle = format!(
        "<extension>{}</extension>",
        cc.replace("own.xml", "policy.xml")
    );
    assert!(
        scratch
            .apply(&circle, "a.pdf")
            .unwrap_err()
            .to_string()
            .contains("name one another")
    );
}

#[test]
fn a_faulty_extension_is_an_error_with_its_line() {
    let scratch = Scratch::new();
    let text = signature("fext", "txt");
    for (settings, cause) in [
        (String::new(), "needs a <signature>"),
        (signature("regex", "a"), "signature type 'regex'"),
        (signature("hex", "FFD"), "hexadecimal"),
        (signature("ascii", "é"), "outside"),
        (signature("uti", "public.thing"), "UTI 'public.thing'"),
        (signature("mime", " "), "empty"),
        (format!("{text}<api>jar</api>"), "api 'jar'"),
        (format!("{text}<timeout>0</timeout>"), "timeout '0'"),
        (format!("{text}<path>other</path>"), "more than once"),
        (format!("{text}<arg>'open</arg>"), "not closed"),
        (format!("{text}<args>-x</args>"), "cannot hold <args>"),
    ] {
        let error = scratch
            .apply(
                &format!("<extension>{}</extension>", cc(&settings, "")),
                "note.txt",
            )
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("policy.xml: line 2: ") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn matroska_attachments_are_checked_and_a_cut_one_is_not_passed() {
    let attached = |uid, name: &str, media_type: &str, data: &[u8]| {
        let labels = [
            element(0x466e, name.as_bytes()),
            element(0x4660, media_type.as_bytes()),
            number(0x46ae, uid),
        ];
        master(0x61a7, &[labels.concat(), element(0x465c, data)])
    };
    let files = [
        attached(1, "log", "text/x-log", b"Dear engineer,"),
        attached(2, "cue", "text/x-cue", b"Dear spy,"),
    ];
    let bytes = Matroska {
        more: vec![master(0x1941_a469, &files)],
        ..Matroska::default()
    }
    .build();
    let (scratch, refuser) = (
        Scratch::new(),
        cc(&signature("mime", "text/x-log|text/x-cue"), "refuse=spy"),
    );
    scratch.write("a.mkv", &bytes);
    let report = extended(&scratch, &refuser, "a.mkv");
    assert_eq!(
        places(&report),
        ["a.mkv > attachment 1 'log'", "a.mkv > attachment 2 'cue'"]
    );
    assert_eq!(
        Vec::from_iter(report.parts.iter().map(Report::conformance)),
        [Conformance::Conforms, Conformance::Fails]
    );
    scratch.write("a.mkv", &bytes[..bytes.len() - 2]);
    assert_eq!(
        extended(&scratch, &refuser, "a.mkv").conformance(),
        Conformance::Undecided
    );
}

#[test]
fn no_cut_or_changed_byte_makes_the_search_for_resources_panic() {
    let (scratch, whole, mut random) = (Scratch::new(), rich_pdf(), fastrand::Rng::with_seed(7));
    let absent = format!(
        "<cc>{}{}<path>./absent</path></cc>",
        signature("uti", "public.font"),
        signature("xmp", "<dc>title</dc>")
    );
    for round in 0..60 {
        let mut bytes = whole.clone();
        bytes[random.usize(8..whole.len())] = random.u8(..);
        bytes.truncate(if round % 3 == 0 {
            random.usize(8..whole.len())
        } else {
            whole.len()
        });
        scratch.write("a.pdf", bytes);
        let report = extended(&scratch, &absent, "a.pdf");
        assert!(
            report
                .not_run
                .iter()
                .all(|skipped| !skipped.reason.contains("panicked")),
            "{report:#?}"
        );
    }
}
