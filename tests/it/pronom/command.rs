//! `fits registry`.

use super::droid_files::{CONTAINERS, SIGNATURES};
use crate::command::Desk;

fn desk() -> Desk {
    Desk::with(&[
        ("s.xml", SIGNATURES),
        ("c.xml", CONTAINERS),
        ("newer.xml", &SIGNATURES.replace("\"900\"", "\"901\"")),
        ("broken.xml", &CONTAINERS.replace("\"ZIP\"", "\"RAR\"")),
        ("books/a.ldg", "\0\x01\0LEDG7"),
    ])
}

#[test]
fn the_commands_use_what_is_installed_until_it_is_removed() {
    let desk = desk();
    let built_in = desk.ok("registry show");
    assert!(
        built_in.starts_with("Signatures: built-in PRONOM"),
        "{built_in}"
    );

    let said = desk.ok("registry install c.xml s.xml");
    let expected = "Signatures: DROID signature file V900, 4 formats\n\
                    Container rules: DROID container signature file 77, 2 formats\nInstalled in ";
    assert!(said.starts_with(expected), "{said}");
    assert_eq!(desk.ok("registry show"), said);
    assert!(desk.ok("books/a.ldg").contains(">dev/1<"));
    assert!(desk.fits("mets books").out.contains(">dev/1<"));
    let named = desk.ok("--signatures newer.xml books/a.ldg");
    assert!(named.contains("file V901") && named.contains("signature file 77"));

    assert_eq!(desk.ok("registry remove"), built_in);
    assert!(!desk.ok("books/a.ldg").contains("dev/1"));
    assert!(
        desk.ok("registry remove")
            .starts_with("No registry was installed.")
    );
}

#[test]
fn one_file_alone_replaces_its_counterpart() {
    let said = desk().ok("registry install c.xml");
    assert!(said.starts_with("Signatures: built-in PRONOM"), "{said}");
    assert!(
        said.contains("lack 2 of the container rules' formats"),
        "{said}"
    );
}

#[test]
fn a_refused_file_leaves_the_registry_as_it_was() {
    let desk = desk();
    let before = desk.ok("registry install s.xml");
    for (file, cause) in [
        ("broken.xml", "broken.xml: line 3: "),
        ("s.xml", "of the same kind"),
        ("books/a.ldg", "a.ldg: "),
        ("absent.xml", "absent.xml: "),
    ] {
        let run = desk.fits(&format!("registry install newer.xml {file}"));
        assert!(run.code == 1 && run.err.contains(cause), "{}", run.err);
        assert_eq!(desk.ok("registry show"), before);
    }
}

#[test]
fn a_damaged_registry_stops_the_commands_until_it_is_installed_again() {
    let desk = desk();
    desk.ok("registry install s.xml");
    desk.put(".state/registry/signatures.bin", "fits sig");
    for arguments in ["books/a.ldg", "check --wait books/a.ldg", "registry show"] {
        let run = desk.fits(arguments);
        assert!(
            run.code == 1 && run.err.contains("is damaged"),
            "{}",
            run.err
        );
    }
    desk.ok("registry install .state/registry/signatures.xml");
    assert!(desk.ok("books/a.ldg").contains(">dev/1<"));
}

#[test]
fn a_subcommand_of_the_first_release_runs_beside_a_file_of_its_name() {
    let same_run = |name: &str, line: &str| {
        let beside = Desk::with(&[(name, "A note.\n")]).fits(line);
        let alone = Desk::with(&[]).fits(line);
        assert_eq!((beside.code, beside.out), (alone.code, alone.out), "{line}");
    };
    for name in ["check", "modules", "mets", "completions", "man", "help"] {
        same_run(name, name);
        same_run(name, &format!("{name} --format csv"));
    }
    // Alone it would listen on a fixed port until it is stopped.
    #[cfg(feature = "serve")]
    same_run("serve", "serve --format csv");
    let desk = Desk::with(&[("man", "A note.\n")]);
    assert!(desk.ok("man").contains(".TH fits"));
    assert!(desk.ok("./man").contains(">x-fmt/111<"));
}

#[test]
fn a_file_with_the_name_of_a_later_subcommand_is_examined() {
    let desk = Desk::with(&[("registry", "A note.\n")]);
    assert!(desk.ok("registry").contains(">x-fmt/111<"));
    assert!(desk.ok("registry --format csv").contains("registry\",8,"));
    assert!(desk.ok("registry show").starts_with("Signatures: "));
    assert_eq!(Desk::with(&[]).fits("registry").code, 1);
}
