//! `fits modules`, and programs as checkers.

use super::super::files::{Scratch, child_parameters, child_program};

const FITS: &str = env!("CARGO_BIN_EXE_fits");

#[test]
fn the_list_and_the_descriptions_follow_the_schema() {
    let scratch = Scratch::new();
    let list = scratch.fits("modules --list").expect(0);
    assert_eq!(list.text, scratch.fits("modules -l").text);
    assert!(list.text.contains(
        "<tns:ListOutput xmlns:tns=\"http://www.preforma-project.eu/interoperability\">"
    ));
    assert_eq!(list.all("name"), ["Tiff", "Pdf", "Video"]);
    assert_eq!(
        ["location", "state", "defaultConfiguration"].map(|name| list.get(name)),
        ["built-in", "enabled", "auto"]
    );
    let info = scratch.fits("modules -i Tiff").expect(0);
    assert_eq!(info.text, scratch.fits("modules --info tiff").text);
    assert_eq!(
        (info.all("extension"), info.get("signature")),
        (vec!["tif".into(), "tiff".into()], "49492A00".into())
    );
    assert_eq!(info.all("configuration").len(), 1);
    scratch.assert_error("modules --info Nobody", "1002");
}

#[test]
fn a_checker_is_disabled_enabled_and_configured() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.fits("modules --disable Pdf").all("state"),
        ["enabled", "disabled", "enabled"]
    );
    scratch.assert_error("check good.pdf", "1002");
    scratch.fits("modules --enable Pdf").expect(0);
    assert_eq!(
        scratch
            .fits("modules --configure Pdf PDF-structure")
            .all("defaultConfiguration")[1],
        "pdf-structure"
    );
    assert_eq!(
        scratch.fits("modules -i Pdf").all("name").last().unwrap(),
        "pdf-structure"
    );
    assert!(
        scratch
            .fits("check --wait good.pdf")
            .expect(0)
            .all("note")
            .is_empty()
    );
    scratch.assert_error("modules --configure Tiff JsonPDF", "2001");
    assert_eq!(
        scratch
            .fits("modules -c Pdf default")
            .all("defaultConfiguration")[1],
        "auto"
    );
    scratch.assert_error("modules --remove Pdf", "9000");
}

#[test]
fn a_command_is_added_run_edited_and_removed() {
    let (scratch, program) = (Scratch::new(), child_program());
    let parameters = child_parameters("log=log -c %config% %input%");
    scratch
        .run(&[
            "modules",
            "-a",
            "Letters",
            &program,
            "--magic",
            "44656172",
            "--parameters",
            &parameters,
        ])
        .expect(0);
    let hostile = "--help; $(x) %config%.txt";
    scratch.write(hostile, "Dear shell,");
    scratch.run(&["check", "--wait", "--", hostile]).expect(0);
    scratch.fits("modules --configure Letters formal").expect(0);
    scratch.fits("check --wait note.txt").expect(0);
    let log = scratch.read("log");
    let path = |name| scratch.root().canonicalize().unwrap().join(name);
    assert!(
        log.starts_with(&format!("[\"log=log\", {:?}]", path(hostile))),
        "{log}"
    );
    assert!(
        log.contains(&format!("\"-c\", \"formal\", {:?}]", path("note.txt"))),
        "{log}"
    );
    scratch.assert_error("check --wait --configuration=--help note.txt", "2001");

    let failing = child_parameters("exit=1 %config%");
    scratch
        .run(&[
            "modules",
            "-e",
            "Letters",
            &program,
            "--failure-status",
            "1",
            "--parameters",
            &failing,
        ])
        .expect(0);
    assert_eq!(
        scratch
            .fits("check --wait note.txt")
            .expect(3)
            .get("configuration"),
        "formal"
    );
    assert_eq!(
        scratch
            .run(&["modules", "--add", "letters", FITS])
            .expect(1)
            .get("code"),
        "9000"
    );
    assert_eq!(
        scratch
            .fits("modules -r Letters")
            .expect(0)
            .all("name")
            .len(),
        3
    );
    scratch.assert_error("check --wait note.txt", "1001");
    scratch.assert_error("modules --add ./absent", "1002");
}

#[test]
fn another_fits_describes_itself_and_does_not_call_itself() {
    let scratch = Scratch::new();
    let built_in = scratch.fits("check --wait cut.pdf");
    assert_eq!(
        scratch
            .run(&["modules", "--add", FITS])
            .expect(0)
            .get("name"),
        "fits"
    );
    assert!(
        scratch
            .fits("modules --info fits")
            .all("extension")
            .contains(&"mkv".to_owned())
    );
    let other = scratch.fits("check --wait cut.pdf").expect(3);
    assert_eq!(
        (other.get("conformancechecker"), other.all("breach")),
        ("fits".to_owned(), built_in.all("breach"))
    );
    scratch
        .fits("check --wait --configuration pdf-structure good.pdf")
        .expect(0);
    scratch.assert_error("check --wait --checker fits note.txt", "1001");
    scratch.fits("modules --remove fits").expect(0);

    assert_eq!(
        scratch
            .run(&["modules", "--edit", "Pdf", FITS])
            .expect(0)
            .all("location")[1],
        FITS
    );
    assert_eq!(
        scratch.fits("check --wait cut.pdf").expect(3).text,
        built_in.text
    );
    assert_eq!(
        scratch
            .fits("modules --edit Pdf built-in")
            .expect(0)
            .all("location")[1],
        "built-in"
    );
}
