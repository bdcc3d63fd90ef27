//! TIFF 6.0, TIFF/EP and TIFF/IT.

mod claims;
mod definitions;
mod ep;
mod image;
mod it;
mod table;
mod tiff6;

use claims::Claims;
use image::{Image, ItType};
use table::{Level, Row, Test};

use super::Profile;
use crate::conformance::{Breach, Report};
use crate::parse::image::NOT_DECODED;
use crate::parse::image::tiff::{self, Directory, Kind, Tiff, Walk, tag};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    ADVICE: Info "tiff.profile-advice" "The file does something that its TIFF profile allows but advises against.";
}

/// The parser's findings on tags, which the rules state more exactly.
const RESTATED: [&str; 7] = [
    "tiff.missing-tag",
    "tiff.bad-value",
    "tiff.missing-tag",
    "tiff.bad-value",
    "tiff.wrong-type",
    "tiff.odd-value",
    "tiff.unaligned",
];

macro_rules! profiles {
    ($($level:ident $name:literal $standard:literal;)*) => {
        pub(crate) static PROFILES: &[Profile] = &[$(Profile {
            name: $name,
            standard: $standard,
            rules: || rows(Level::$level).filter(|row| !row.is_advice).map(Row::rule).collect(),
            check: |source, scan, report| Run::new(Level::$level, report).check(source, scan),
        }),*];
    };
}

profiles! {
    Baseline "tiff-baseline" "TIFF 6.0, part 1 (Baseline TIFF)";
    Extended "tiff-extended" "TIFF 6.0, parts 1 and 2 (with the extensions)";
    Ep "tiff-ep" "TIFF/EP (ISO 12234-2:2001)";
    It "tiff-it" "TIFF/IT (ISO 12639:2004)";
    P1 "tiff-it-p1" "TIFF/IT-P1 (ISO 12639:2004)";
    P2 "tiff-it-p2" "TIFF/IT-P2 (ISO 12639:2004)";
}

/// The profile to apply when none is named.
pub(crate) fn default_profile(_source: Source, _scan: &mut Scan) -> Option<&'static Profile> {
    PROFILES.first()
}

fn rows(level: Level) -> impl Iterator<Item = &'static Row> {
    let groups = [tiff6::RULES, ep::RULES, it::RULES].into_iter().flatten();
    groups
        .filter(move |(levels, _)| levels.contains(&level))
        .flat_map(|(_, rows)| *rows)
}

/// One profile applied to one file.
struct Run<'r> {
    level: Level,
    /// Advice leaves the list once it has been given.
    rows: Vec<&'static Row>,
    report: &'r mut Report,
    claims: Claims,
    /// The file is a TIFF/IT final page, whose later directories stand for other files.
    is_final_page: bool,
}

impl<'r> Run<'r> {
    fn new(level: Level, report: &'r mut Report) -> Self {
        Self {
            level,
            rows: rows(level).collect(),
            report,
            claims: Claims::default(),
            is_final_page: false,
        }
    }

    fn check(mut self, source: Source, scan: &mut Scan) -> Result<(), Fault> {
        let tiff = match Tiff::open(source) {
            Ok(tiff) => tiff,
            Err(fault) if fault.is_damage() => {
                self.route_as(tiff6::BAD_HEADER, fault, "header", scan);
                return Ok(());
            }
            Err(fault) => return Err(fault),
        };
        let mut walk = tiff.walk();
        let mut following = self.next(&mut walk, scan);
        while let Some(directory) = following {
            following = self.next(&mut walk, scan);
            self.check_directory(&tiff, &directory, following.as_ref(), scan)?;
        }
        Ok(())
    }

    fn next<'a>(&mut self, walk: &mut Walk<'a>, scan: &mut Scan) -> Option<Directory<'a>> {
        let (directory, faults) = scan.aside(|scan| Ok(walk.next(scan)));
        faults
            .into_iter()
            .for_each(|fault| self.route(fault, "", scan));
        directory.flatten()
    }

    fn check_directory(
        &mut self,
        tiff: &Tiff,
        directory: &Directory,
        following: Option<&Directory>,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        // Entries can all point to the same large value.
        directory
            .entries
            .iter()
            .try_for_each(|entry| scan.work(entry.value.len(), entry.offset))?;
        let has_pixels = directory.role.is_image() && !self.is_final_page;
        let shared = if has_pixels {
            self.claims.add(tiff, directory, scan)?
        } else {
            None
        };
        let image = Image::new(tiff, directory, following, has_pixels, shared);
        let place = image.place();
        let is_broken = self.apply_rules(&image, &place, scan)?;
        let (finished, faults) = scan.aside(|scan| {
            tiff::check_entries(directory, scan);
            if has_pixels {
                tiff::check_image(tiff, &self.for_parser(&image), Kind::Plain, scan)
            } else {
                Ok(())
            }
        });
        if finished.is_none() {
            self.skip_data(format!("The pixels of {place} could not be read."));
        }
        for fault in faults {
            if fault.code == &NOT_DECODED {
                self.skip_data(fault.text);
            } else if !RESTATED.contains(&fault.code.id) || (fault.is_damage() && !is_broken) {
                self.route(fault, &place, scan);
            }
        }
        self.is_final_page |=
            self.level.is_it() && image.is_first() && image.it_type == Some(ItType::Fp);
        Ok(())
    }

    /// Says whether a rule is broken.
    fn apply_rules(&mut self, image: &Image, place: &str, scan: &mut Scan) -> Result<bool, Fault> {
        let (mut is_broken, mut advised) = (false, Vec::new());
        for row in self.rows.iter().filter(|row| row.when.holds(image)) {
            if let Test::NotRun(reason) = row.test {
                self.report.skip_once(row.rule(), reason);
            }
            for flaw in row.test.apply(image)? {
                if row.is_advice {
                    let text = format!("{} In {place}: {}", row.requirement, flaw.detail);
                    scan.report(ADVICE.at(flaw.offset, text));
                    advised.push(row.id);
                    break;
                }
                self.report.fail(
                    row.rule(),
                    Breach::new(place, Some(flaw.offset), flaw.detail),
                );
                is_broken = true;
            }
        }
        self.rows.retain(|row| !advised.contains(&row.id));
        Ok(is_broken)
    }

    /// The directory without the tags that would keep the parser from measuring its strips or tiles.
    fn for_parser<'a>(&self, image: &Image<'a>) -> Directory<'a> {
        let mut directory = image.directory.clone();
        directory.entries.retain(|entry| match entry.tag {
            // It holds at least the bytes of plain, chunky data.
            tag::COMPRESSION if self.level.is_it() => image.compression != it::PADDED,
            // With this tag and no strips, the parser sees an Exif thumbnail.
            tag::JPEG_INTERCHANGE_FORMAT => !image.is_tiled,
            _ => true,
        });
        directory
    }

    fn rule_for(&self, code: &str) -> Option<&'static Row> {
        self.rows
            .iter()
            .copied()
            .find(|row| matches!(row.test, Test::Parser(codes) if codes.contains(&code)))
    }

    fn skip_data(&mut self, reason: String) {
        if let Some(row) = self.rule_for(tiff6::CORRUPT_DATA) {
            self.report.skip_once(row.rule(), reason);
        }
    }

    /// A fault of the parser breaks the rule that lists its code. Any other reaches the report as it is.
    fn route(&mut self, fault: Fault, place: &str, scan: &mut Scan) {
        self.route_as(fault.code.id, fault, place, scan);
    }

    fn route_as(&mut self, code: &str, fault: Fault, place: &str, scan: &mut Scan) {
        match self.rule_for(code) {
            Some(row) => self.report.fail(
                row.rule(),
                Breach::new(place, Some(fault.offset), fault.text),
            ),
            None => scan.report(fault),
        }
    }
}
