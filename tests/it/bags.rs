//! BagIt bags.

use std::fs;
use std::path::{Path, PathBuf};

use fits::bag;
use tempfile::TempDir;

use crate::support::FITS;

/// Of "abc", as in RFC 1321 and FIPS 180.
const MD5: &str = "900150983cd24fb0d6963f7d28e17f72";
const SHA1: &str = "a9993e364706816aba3e25717850c26c9cd0d89d";
const SHA224: &str = "23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7";
const SHA256: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const SHA384: &str = "cb00753f45a35e8bb5a03d699ac65007272c32ab0eded1631a8b605a43ff5bed\
                      8086072ba1e7cc2358baeca134c825a7";
const VALID: [&str; 0] = [];

/// With "abc" in `data/a`, and also in `outside`, which lies beside the bag.
struct Bag {
    top: TempDir,
}

impl Bag {
    fn new(version: &str) -> Self {
        let bag = Self {
            top: tempfile::tempdir().unwrap(),
        };
        fs::write(bag.top.path().join("outside"), "abc").unwrap();
        bag.declare(version, "UTF-8")
            .put("data/a", "abc")
            .list(&["data/a"]);
        bag
    }

    fn path(&self, name: &str) -> PathBuf {
        self.top.path().join("bag").join(name)
    }

    fn put(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn remove(&self, name: &str) -> &Self {
        fs::remove_file(self.path(name)).unwrap();
        self
    }

    fn declare(&self, version: &str, encoding: &str) -> &Self {
        self.put(
            "bagit.txt",
            format!("BagIt-Version: {version}\nTag-File-Character-Encoding: {encoding}\n"),
        )
    }

    fn list(&self, paths: &[&str]) -> &Self {
        let lines: Vec<_> = paths.iter().map(|path| format!("{MD5} {path}\n")).collect();
        self.put("manifest-md5.txt", lines.concat())
    }

    fn found(&self) -> Vec<String> {
        found(&self.path(""))
    }
}

fn found(bag: &Path) -> Vec<String> {
    let found = bag::verify(bag).unwrap();
    found
        .iter()
        .map(|each| format!("{} {}", each.kind, each.path.display()))
        .collect()
}

#[test]
fn missing_changed_and_unlisted_files_are_named() {
    let bag = Bag::new("1.0");
    assert_eq!(bag.found(), VALID);
    bag.list(&["data/a", "data/b"])
        .put("data/a", "abd")
        .put("data/c/d", "");
    assert_eq!(
        bag.found(),
        ["changed data/a", "missing data/b", "unlisted data/c/d"]
    );
}

#[test]
fn a_bag_needs_its_three_parts() {
    let empty = tempfile::tempdir().unwrap();
    assert_eq!(
        found(empty.path()),
        [
            "missing data",
            "missing bagit.txt",
            "missing manifest-*.txt"
        ]
    );
    assert!(bag::verify(empty.path().join("nothing")).is_err());
    assert_eq!(Bag::new("1.0").remove("data/a").list(&[]).found(), VALID);
}

#[test]
fn the_declaration_has_one_form() {
    let encoding = "Tag-File-Character-Encoding: UTF-8";
    let bag = Bag::new("1.0");
    for wrong in [
        format!("\u{feff}BagIt-Version: 0.97\n{encoding}"),
        format!("BagIt-Version: .97\n{encoding}"),
        format!("BagIt-Version : 1.0\n{encoding}"),
        format!("BagIt-Version: 1.0\n{encoding}\nMore: 1"),
        format!("{encoding}\nBagIt-Version: 1.0"),
        "BagIt-Version: 0.97\n".into(),
        String::new(),
    ] {
        assert_eq!(
            bag.put("bagit.txt", &wrong).found(),
            ["invalid bagit.txt"],
            "{wrong}"
        );
    }
    assert_eq!(
        bag.put("bagit.txt", format!("BagIt-Version : 0.96\r{encoding}"))
            .found(),
        VALID
    );
    assert_eq!(
        bag.declare("2.0", "UTF-8").found(),
        ["unverified bagit.txt"]
    );
    assert_eq!(
        bag.declare("1.0", "Runes").found(),
        ["unverified bagit.txt"]
    );
}

#[test]
fn every_manifest_is_compared_whatever_its_algorithm() {
    for (name, digest) in [
        ("sha1", SHA1),
        ("sha224", SHA224),
        ("sha256", SHA256),
        ("sha384", SHA384),
    ] {
        let (bag, manifest) = (Bag::new("1.0"), format!("manifest-{name}.txt"));
        bag.put(&manifest, format!("{}\tdata/a", digest.to_uppercase()));
        assert_eq!(bag.found(), VALID, "{name}");
        bag.put(&manifest, format!("0{} data/a", &digest[1..]));
        assert_eq!(bag.found(), ["changed data/a"], "{name}");
    }
    let bag = Bag::new("1.0");
    bag.put("manifest-other.txt", "00 data/a");
    assert_eq!(bag.found(), ["unverified manifest-other.txt"]);
}

#[test]
fn tag_files_are_read_in_their_stated_encoding_with_any_line_end() {
    let text = format!("{MD5} data/a\r{MD5} data/é\r\n");
    let marked = format!("\u{feff}{text}");
    let bag = Bag::new("1.0");
    bag.put("data/é", "abc");
    let encoded: [(_, Vec<u8>); 5] = [
        ("UTF-8", text.clone().into()),
        ("ISO-8859-1", text.chars().map(|c| c as u8).collect()),
        (
            "UTF-16",
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        (
            "UTF-16",
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        (
            "UTF-32",
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        ),
    ];
    for (encoding, bytes) in &encoded {
        bag.declare("1.0", encoding).put("manifest-md5.txt", bytes);
        assert_eq!(bag.found(), VALID, "{encoding}");
    }
    bag.declare("1.0", "UTF-8");
    for wrong in [&encoded[1].1[..], marked.as_bytes()] {
        assert_eq!(
            bag.put("manifest-md5.txt", wrong).found(),
            ["invalid manifest-md5.txt"]
        );
    }
    assert_eq!(
        bag.declare("0.97", "UTF-8").found(),
        ["warning manifest-md5.txt"]
    );
}

#[cfg(unix)]
#[test]
fn names_are_percent_encoded_since_version_1() {
    let bag = Bag::new("1.0");
    bag.remove("data/a").put("data/%0A\n%7E ", "abc");
    assert_eq!(bag.list(&["./data/%250A%0a%7E "]).found(), VALID);
    let old = Bag::new("0.97");
    old.put("data/%25", "abc").list(&["data/a", "data/%25"]);
    assert_eq!(old.found(), VALID);
    assert_eq!(
        old.declare("1.0", "UTF-8").found(),
        ["warning manifest-md5.txt"]
    );
}

#[test]
fn a_name_may_be_normalised_otherwise_or_marked_by_md5sum() {
    let bag = Bag::new("1.0");
    bag.put("data/e\u{301}", "abc")
        .list(&["*data/a", "data/\u{e9}"]);
    assert_eq!(bag.found(), ["warning manifest-md5.txt"; 2]);
    bag.put("data/e\u{301}", "abd");
    assert_eq!(bag.found()[2], "changed data/e\u{301}");
}

#[test]
fn version_1_forbids_duplicates_and_partial_manifests() {
    let bag = Bag::new("0.97");
    bag.list(&["data/a", "data/a"]).put("manifest-sha1.txt", "");
    assert_eq!(bag.found(), ["warning manifest-md5.txt"]);
    assert_eq!(
        bag.declare("1.0", "UTF-8").found(),
        ["invalid manifest-md5.txt", "unlisted data/a"]
    );
    let conflicting = format!("{MD5} data/a\n0{} data/a", &MD5[1..]);
    bag.declare("0.97", "UTF-8")
        .put("manifest-md5.txt", conflicting);
    assert_eq!(bag.found(), ["invalid manifest-md5.txt"]);
}

#[test]
fn tag_manifests_are_compared_too() {
    let bag = Bag::new("0.97");
    bag.put("tags/t", "abc")
        .put("tagmanifest-md5.txt", format!("{MD5} tags/t"));
    assert_eq!(bag.found(), VALID);
    assert_eq!(bag.put("tags/t", "abd").found(), ["changed tags/t"]);
    assert_eq!(bag.remove("tags/t").found(), ["missing tags/t"]);
    bag.remove("bagit.txt")
        .put("tagmanifest-md5.txt", format!("{MD5} bagit.txt"));
    assert_eq!(bag.found(), ["missing bagit.txt"]);
    // One for listing payload, and one for not listing the payload manifest.
    bag.declare("1.0", "UTF-8")
        .put("tagmanifest-md5.txt", format!("{MD5} data/a"));
    assert_eq!(bag.found(), ["invalid tagmanifest-md5.txt"; 2]);
}

#[test]
fn the_metadata_must_be_well_formed_and_true() {
    let bag = Bag::new("1.0");
    bag.put("bag-info.txt", "Note: a\n  b\nNote:\nPayload-Oxum:\n 3.1");
    assert_eq!(bag.found(), VALID);
    for wrong in [
        "Payload-Oxum: 4.1",
        "payload-oxum: 3.2",
        "Payload-Oxum: 3",
        "Payload-Oxum: 3.1\nPayload-Oxum: 3.1",
        "No colon",
        "Note : a",
    ] {
        assert_eq!(
            bag.put("bag-info.txt", wrong).found(),
            ["invalid bag-info.txt"],
            "{wrong}"
        );
    }
    assert_eq!(bag.declare("0.97", "UTF-8").found(), VALID);
}

#[test]
fn a_file_that_is_yet_to_be_fetched_is_unverified() {
    let bag = Bag::new("1.0");
    bag.put("fetch.txt", "urn:example:a 3 data/a")
        .put("bag-info.txt", "Payload-Oxum: 3.1");
    assert_eq!(bag.found(), VALID);
    assert_eq!(bag.remove("data/a").found(), ["unverified data/a"]);
    assert_eq!(bag.list(&[]).found(), ["unlisted data/a"]);
    assert_eq!(
        Bag::new("1.0")
            .put("fetch.txt", "urn:example:a data/a")
            .found(),
        ["invalid fetch.txt"]
    );
}

/// The outside file has the listed content, so it would pass if it were read.
#[test]
fn no_listed_path_leads_out_of_the_bag() {
    for version in ["0.97", "1.0"] {
        let bag = Bag::new(version);
        let absolute = bag.top.path().join("outside").display().to_string();
        for path in [
            "../outside",
            "data/../../outside",
            &absolute,
            "~/outside",
            r"..\outside",
        ] {
            bag.list(&["data/a", path])
                .put("fetch.txt", format!("urn:example:a - {path}"));
            assert_eq!(
                bag.found(),
                ["invalid manifest-md5.txt", "invalid fetch.txt"],
                "{path}"
            );
        }
    }
    let bag = Bag::new("0.97");
    bag.put("tagmanifest-md5.txt", format!("{MD5} ../outside"));
    assert_eq!(bag.found(), ["invalid tagmanifest-md5.txt"]);
}

#[cfg(unix)]
#[test]
fn no_link_leads_out_of_the_bag() {
    use std::os::unix::fs::symlink;
    let bag = Bag::new("1.0");
    symlink("a", bag.path("data/near")).unwrap();
    symlink("../../outside", bag.path("data/far")).unwrap();
    symlink("../..", bag.path("data/up")).unwrap();
    symlink("../outside", bag.path("bag-info.txt")).unwrap();
    bag.list(&["data/a", "data/near", "data/far", "data/up/outside"]);
    assert_eq!(
        bag.found(),
        [
            "missing bag-info.txt",
            "missing data/far",
            "missing data/up/outside",
            "unlisted data/up"
        ]
    );
}

#[test]
fn a_manifest_of_nonsense_gets_a_bounded_list_of_complaints() {
    let bag = Bag::new("1.0");
    bag.remove("data/a")
        .put("manifest-md5.txt", "nonsense\n".repeat(5000));
    assert_eq!(bag.found(), ["invalid manifest-md5.txt"; 101]);
}

#[cfg(unix)]
#[test]
fn a_new_bag_holds_a_true_copy_and_a_report_on_each_file() {
    let source = Bag::new("1.0");
    let long = format!("data/{}", "n".repeat(255));
    for name in [
        "data/50%\n",
        "data/a.fits.xml/b",
        "data/.fits-abcdef.partial",
        &long,
    ] {
        source.put(name, "abc");
    }
    fs::create_dir(source.path("data/empty")).unwrap();
    std::os::unix::fs::symlink("../../outside", source.path("data/far")).unwrap();
    let (new, mut notices) = (source.top.path().join("new"), 0);
    bag::create(&FITS, source.path("data"), &new, |event| {
        notices += u32::from(matches!(event, fits::batch::Event::Notice(_)));
    })
    .unwrap();

    assert_eq!((found(&new), notices), (vec![], 2));
    let read = |name| fs::read_to_string(new.join(name)).unwrap();
    assert!(read("manifest-md5.txt").starts_with(&format!("{MD5}  data/50%25%0A\n")));
    assert!(read("manifest-sha512.txt").starts_with("ddaf35a193617aba"));
    assert!(read("bag-info.txt").ends_with("Payload-Oxum: 12.4\n"));
    assert_eq!(read("tagmanifest-md5.txt").matches("  fits/").count(), 4);
    let report = fits::FitsOutput::from_xml(read("fits/data/a.fits.xml")).unwrap();
    assert_eq!(report.file_info().file_path.value().unwrap(), "data/a");
    let modified = |path: PathBuf| path.metadata().unwrap().modified().unwrap();
    assert_eq!(
        modified(new.join("data/a")),
        modified(source.path("data/a"))
    );
    assert!(new.join("data/empty").is_dir() && source.path("data/.fits-abcdef.partial").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_bag_that_cannot_be_made_leaves_nothing() {
    use std::os::unix::ffi::OsStrExt;
    let source = Bag::new("1.0");
    let refusal = |bag: &str| {
        let created = bag::create(&FITS, source.path("data"), source.path(bag), |_| {});
        created.unwrap_err().to_string()
    };
    assert!(refusal("data/new").contains("inside the folder"));
    assert!(refusal("bagit.txt").contains("there already"));
    fs::write(
        source
            .path("data")
            .join(std::ffi::OsStr::from_bytes(b"caf\xE9")),
        "",
    )
    .unwrap();
    assert!(refusal("new").contains("not UTF-8"));
    let count = |folder| fs::read_dir(source.path(folder)).unwrap().count();
    assert_eq!((count(""), count("data")), (3, 2));
    assert_eq!(source.found(), ["unlisted data/caf\u{fffd}"]);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_exits_0_3_or_4() {
    let desk = crate::command::Desk::with(&[("d/a.txt", "one\n"), ("bag", "text\n")]);
    assert!(desk.ok("bag").contains(">bag</filename>"));
    desk.ok("bag d -o b");
    assert_eq!(desk.ok("bag b --verify"), "");
    fs::remove_file(desk.path("b/data/a.txt")).unwrap();
    assert_eq!(desk.fits("bag b --verify").code, 3);
    desk.put("b/fetch.txt", "urn:example:a - data/a.txt");
    assert_eq!(desk.fits("bag b --verify").code, 4);
    assert_eq!(desk.fits("bag nothing --verify").code, 1);
}

#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
fn a_folder_that_cannot_be_entered_is_unverified() {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;

    let desk = crate::command::Desk::with(&[("d/closed/a.txt", "one\n")]);
    desk.ok("bag d -o b");
    desk.ok("mets d -o m.xml");
    let program = fs::File::open(env!("CARGO_BIN_EXE_fits")).unwrap();
    for (closed, arguments) in [
        ("b/data/closed", "bag b --verify"),
        ("d/closed", "mets d --verify m.xml"),
    ] {
        let set_mode =
            |mode| fs::set_permissions(desk.path(closed), PermissionsExt::from_mode(mode)).unwrap();
        set_mode(0o000);
        let mut command = desk.command(arguments);
        if fs::read_dir(desk.path(closed)).is_ok() {
            // Nothing is closed to root. Another user may have no way to the program by its path.
            command = std::process::Command::new(format!("/proc/self/fd/{}", program.as_raw_fd()));
            command
                .args(arguments.split(' '))
                .current_dir(desk.path(""))
                .env_clear()
                .uid(65534);
        }
        let run = crate::command::Run::of(&mut command);
        set_mode(0o700);
        assert_eq!(run.code, 4, "{}{}", run.out, run.err);
        assert!(
            run.out
                .contains("closed/a.txt: it lies in a folder that cannot be entered")
        );
    }
}
