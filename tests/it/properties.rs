//! What holds for every sample, however it is cut or changed.

use fits::{Fits, FitsOutput, Severity, Status, Verdict};
use roxmltree::{Document, Node};

use crate::samples;
use crate::support::examine;

const MUTATIONS: usize = 40;
const CUTS: usize = 15;

fn names<'a>(node: Node<'a, '_>) -> Vec<&'a str> {
    node.children()
        .filter(Node::is_element)
        .map(|child| child.tag_name().name())
        .collect()
}

/// Everything that Harvard's `fits_output.xsd` constrains in what we write.
fn assert_meets_schema(xml: &str) {
    const FILE_INFO: &str = "filepath filename size md5checksum lastmodified fslastmodified created creatingApplicationName \
        creatingApplicationVersion inhibitorType inhibitorTarget rightsBasis copyrightBasis copyrightNote creatingos";
    let document = Document::parse(xml).unwrap();
    let root = document.root_element();
    assert_eq!(
        names(root),
        [
            "identification",
            "fileinfo",
            "filestatus",
            "metadata",
            "toolOutput",
            "statistics"
        ]
    );
    let sections: Vec<_> = root.children().filter(Node::is_element).collect();
    for identity in sections[0].children().filter(Node::is_element) {
        let order = |name| {
            ["tool", "version", "externalIdentifier"]
                .iter()
                .position(|listed| *listed == name)
                .unwrap()
        };
        assert!(names(identity).into_iter().map(order).is_sorted());
    }
    for (section, allowed) in [
        (1, FILE_INFO),
        (2, "well-formed valid message"),
        (3, "audio container document image text video"),
    ] {
        assert!(
            names(sections[section])
                .iter()
                .all(|name| allowed.split(' ').any(|listed| listed == *name)),
            "{xml}"
        );
    }
    assert!(names(sections[3]).len() <= 1);
}

fn assert_lawful(name: &str, bytes: &[u8]) -> FitsOutput {
    let report = examine(name, bytes);
    let xml = report.to_xml();
    assert_meets_schema(&xml);
    let read = FitsOutput::from_xml(&xml).unwrap();
    assert_eq!(
        (read.to_xml(), read.verdict()),
        (xml, report.verdict()),
        "{name}"
    );
    Document::parse(&report.to_combined_xml()).unwrap();

    let has = |severity| {
        report
            .findings()
            .iter()
            .any(|finding| finding.severity() == severity)
    };
    assert_eq!(
        has(Severity::Error),
        report.verdict() == Verdict::Damaged,
        "{name}: {:#?}",
        report.findings()
    );
    assert!(
        !(has(Severity::Unchecked) && report.verdict() == Verdict::Sound),
        "{name}: {:#?}",
        report.findings()
    );
    report
}

#[test]
fn every_sample_is_undamaged_with_one_identity_and_its_name_is_no_matter() {
    for (name, bytes) in samples::all() {
        let report = assert_lawful(name, &bytes);
        assert_ne!(
            report.verdict(),
            Verdict::Damaged,
            "{name}: {:#?}",
            report.findings()
        );
        assert!(
            !matches!(
                report.identification_status(),
                Status::Conflict | Status::Unknown
            ),
            "{name}: {:#?}",
            report.identities()
        );
        assert!(
            !report.to_xml().contains("CONFLICT") && !report.to_xml().contains("file.misnamed"),
            "{}",
            report.to_xml()
        );
        assert_eq!(
            examine(&name.to_uppercase(), &bytes).identity().format(),
            report.identity().format()
        );
    }
}

#[test]
fn nothing_is_called_valid_without_validation() {
    let fits = Fits::builder().validate(false).build().unwrap();
    for (name, bytes) in samples::all() {
        assert_eq!(
            fits.examine_bytes(name, &bytes).unwrap().verdict(),
            Verdict::NotChecked,
            "{name}"
        );
    }
}

#[test]
fn any_truncation_gives_a_lawful_report() {
    let mut random = fastrand::Rng::with_seed(5);
    for (name, bytes) in samples::all() {
        for len in (0..CUTS)
            .map(|_| random.usize(..bytes.len()))
            .chain([0, 1, bytes.len() - 1])
        {
            assert_lawful(name, &bytes[..len]);
        }
    }
}

#[test]
fn any_mutation_gives_a_lawful_report() {
    let mut random = fastrand::Rng::with_seed(7);
    for (name, bytes) in samples::all() {
        for _ in 0..MUTATIONS {
            let mut changed = bytes.clone();
            for _ in 0..random.usize(1..4) {
                // Headers decide the most, so half of the changes fall near the start.
                let reach = if random.bool() {
                    changed.len().min(256)
                } else {
                    changed.len()
                };
                let (at, run) = (
                    random.usize(..reach),
                    random.choice([1, 1, 2, 4, 8]).unwrap(),
                );
                let byte = random
                    .choice([
                        0,
                        0xff,
                        0x7f,
                        0x80,
                        changed[at] ^ 1,
                        changed[at].wrapping_mul(31),
                    ])
                    .unwrap();
                changed
                    .iter_mut()
                    .skip(at)
                    .take(run)
                    .for_each(|old| *old = byte);
            }
            assert_lawful(name, &changed);
        }
    }
}
