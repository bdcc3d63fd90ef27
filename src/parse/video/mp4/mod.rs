//! MP4 and its relatives (ISO/IEC 14496-12 and -14), and QuickTime, from which they descend.

mod audio_entry;
mod boxes;
mod entry;
mod fragment;
mod media;
mod table;
mod tags;
mod track;

use std::io::Read;
use std::ops::Range;

use boxes::{Children, Times};
use media::Media;
use track::Track;

use super::{Movie, Packaging, check_stream_count, time_of};
use crate::parse::bmff::{Atom, Atoms, FileType, FourCc};
use crate::source::{Fault, Scan, Source, codes, general};

codes! {
    NO_MOVIE: Malformed(Lost) "mp4.no-movie-box" "There is no 'moov' box, without which the media data cannot be played.";
    SECOND_MOVIE: Invalid(Rule) "mp4.second-movie-box" "There is more than one 'moov' box.";
    MISSING: Malformed(Lost) "mp4.box-missing" "A required box is missing.";
    NOT_A_BOX: Malformed(Lost) "mp4.not-a-box" "Other data stands where the next box should start.";
    COMPRESSED_MOVIE: Malformed(Lost) "mp4.compressed-movie" "A compressed 'moov' box, which describes the movie, cannot be unpacked.";
    HEADER: Invalid(Rule) "mp4.header-value" "A header has a time scale of zero, or repeats another track's number.";
    TABLE: Malformed(Lost) "mp4.sample-table" "The sample tables of a track are cut short, or contradict each other.";
    DESCRIPTION: Invalid(Lost) "mp4.sample-description" "A track gives zero as its picture size, its number of channels or its sample size, so it cannot be played.";
    SURPLUS: Warning "mp4.table-surplus" "A table describes more samples than its track has.";
    SAMPLE_MISSING: Malformed(Lost) "mp4.sample-missing" "The tables place a frame past the end of the file.";
    SAMPLE_ASTRAY: Invalid(Lost) "mp4.sample-astray" "The tables place a frame outside the media data (the 'mdat' boxes).";
    FRAGMENT: Malformed(Lost) "mp4.fragment" "A fragment is cut short, or belongs to no track.";
    FRAGMENTS_MISSING: Malformed(Lost) "mp4.fragments-missing" "The fragments end before the header or the index says.";
    TAGS: Warning "mp4.tags-unreadable" "The descriptive metadata is damaged; the media is not affected.";
    TRAILING: Warning "mp4.trailing-bytes" "Bytes that are not boxes follow the movie.";
}

/// Still pictures in the same boxes: HEIF, AVIF, JPEG 2000 and Canon's raw files.
const IMAGE_BRANDS: [&FourCc; 15] = [
    b"mif1", b"mif2", b"msf1", b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"avif",
    b"avis", b"jp2 ", b"jpx ", b"jpm ", b"crx ",
];
/// What can stand before the movie or its data in a QuickTime file.
const FILLERS: [&FourCc; 6] = [b"wide", b"free", b"skip", b"junk", b"pnot", b"PICT"];
const FIRST_IN_MOVIE: [&FourCc; 7] = [
    b"mvhd", b"cmov", b"prfl", b"rmra", b"trak", b"udta", b"iods",
];

/// The member of the family that a file's brands announce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    QuickTime,
    Mp4,
    Mp4Audio,
    MotionJpeg2000,
    ThreeGpp,
    ThreeGpp2,
}

/// The family of a file that starts with `head`. Without brands, only the first boxes can tell.
pub(crate) fn sniff(head: &[u8], file: Source) -> Option<Family> {
    let Some(brands) = FileType::sniff(head) else {
        return is_unbranded_quicktime(head, file).then_some(Family::QuickTime);
    };
    match &brands.major {
        _ if brands.has(b"mjp2") || brands.has(b"mj2s") => Some(Family::MotionJpeg2000),
        _ if head.get(4..8) != Some(b"ftyp") || !is_binary(head) => None,
        _ if brands.brands().any(|brand| IMAGE_BRANDS.contains(&brand)) => None,
        b"qt  " => Some(Family::QuickTime),
        b"M4A " | b"M4B " | b"M4P " | b"F4A " | b"F4B " => Some(Family::Mp4Audio),
        [b'3', b'g', b'2', _] => Some(Family::ThreeGpp2),
        [b'3', b'g', _, _] => Some(Family::ThreeGpp),
        _ => Some(Family::Mp4),
    }
}

/// Why a file that [`sniff`] does not know is no movie, whatever its name says.
pub(crate) fn not_a_movie() -> Fault {
    NOT_A_BOX.at(
        0,
        "The file does not start with a 'ftyp' box, nor with a movie or its media data.",
    )
}

/// A sentence can have a box's name as its second word.
fn is_binary(head: &[u8]) -> bool {
    head.contains(&0)
}

fn is_unbranded_quicktime(head: &[u8], file: Source) -> bool {
    let mut atoms = Atoms::new(file).take(FILLERS.len()).map_while(Result::ok);
    atoms
        .find(|atom| !FILLERS.contains(&&atom.kind))
        .is_some_and(|atom| match &atom.kind {
            b"moov" => atom
                .body
                .array(4)
                .is_ok_and(|kind| FIRST_IN_MOVIE.contains(&&kind)),
            b"mdat" => is_binary(head),
            _ => false,
        })
}

/// The boxes at the top of a file that the rest depends on.
#[derive(Default)]
struct Outline<'a> {
    brands: Option<FileType>,
    movie: Option<Atom<'a>>,
    /// A movie that an editor has marked as free space, to replace it.
    discarded_movie: Option<Atom<'a>>,
    /// The first `mdat` box, and whether others follow.
    media_data: Option<(Range<u64>, bool)>,
    has_fragments: bool,
    has_items: bool,
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let mut media = Media::new(file);
    let outline = read_outline(file, &mut media, scan)?;
    movie.packaging = outline.packaging();
    movie.profile = outline
        .brands
        .map_or(Some("QuickTime".into()), |brands| profile(&brands));
    let Some(moov) = outline.movie else {
        if outline.has_items && !scan.is_damaged() {
            return Err(general::UNSUPPORTED.at(
                0,
                "Not checked: the file holds items of an unknown kind, and no movie.",
            ));
        }
        // The replacement was never written, but the old movie still says what the file was.
        if let Some(discarded) = outline.discarded_movie {
            scan.aside(|scan| read_movie(&discarded, &mut media, scan, movie));
        }
        let text = "There is no 'moov' box to say what the media data holds: the file is cut short or unfinished.";
        return Err(NO_MOVIE.at(file.len(), text));
    };
    let inflated = inflate_movie(&moov, scan)?;
    let moov = match &inflated {
        Some(bytes) => Children::of(bytes.as_slice().into(), &moov, scan).need(b"moov")?,
        None => moov,
    };
    read_movie(&moov, &mut media, scan, movie)
}

fn read_outline<'a>(
    file: Source<'a>,
    media: &mut Media,
    scan: &mut Scan,
) -> Result<Outline<'a>, Fault> {
    let (mut outline, mut atoms) = (Outline::default(), Atoms::new(file));
    loop {
        let rest = atoms.rest();
        scan.work(1, rest.absolute(0))?;
        if rest.array(4).is_ok_and(|kind| !boxes::is_name(kind)) {
            scan.report(outline.stray_bytes(rest));
            return Ok(outline);
        }
        let Some(atom) = atoms.next().and_then(|atom| scan.keep(atom)) else {
            return Ok(outline);
        };
        match &atom.kind {
            b"ftyp" if outline.brands.is_none() => {
                outline.brands = scan.keep(FileType::read(&atom))
            }
            b"moov" if outline.movie.is_some() => {
                scan.report(SECOND_MOVIE.at(
                    atom.offset,
                    "There is a second 'moov' box; only the first is read.",
                ));
            }
            b"moov" => outline.movie = Some(atom),
            b"free" if atom.body.array(4) == Ok(*b"mvhd") => outline.discarded_movie = Some(atom),
            b"moof" => outline.has_fragments = true,
            b"meta" => outline.has_items = true,
            b"mdat" => {
                media.add_extent(&atom);
                let extent = atom.offset..atom.body.absolute(atom.body.len());
                outline.media_data = Some(match outline.media_data {
                    Some((first, _)) => (first, true),
                    None => (extent, false),
                });
            }
            _ => {}
        }
    }
}

impl Outline<'_> {
    fn packaging(&self) -> Packaging {
        let mut packaging = Packaging {
            brands: self.brands.clone(),
            ..Packaging::default()
        };
        if let Some((first, others_follow)) = &self.media_data {
            packaging.is_streamable = self.movie.map(|movie| movie.offset < first.start);
            packaging.media_data = (!others_follow).then(|| first.clone());
        }
        packaging
    }

    /// A whole movie's tables account for every sample, so what follows it is spare. Fragments give no such assurance.
    fn stray_bytes(&self, rest: Source) -> Fault {
        let (offset, len) = (rest.absolute(0), rest.len());
        if self.movie.is_some() && !self.has_fragments {
            TRAILING.at(
                offset,
                format!("{len} bytes that are not boxes end the file."),
            )
        } else {
            NOT_A_BOX.at(
                offset,
                format!("A box should start at byte {offset}, but other data is there."),
            )
        }
    }
}

fn profile(brands: &FileType) -> Option<String> {
    Some(match &brands.major {
        b"qt  " => "QuickTime".into(),
        [b'i', b's', b'o', _] => "Base Media".into(),
        [b'm', b'p', b'4', version @ (b'1' | b'2')] => {
            format!("Base Media / Version {}", char::from(*version))
        }
        [b'3', b'g', b'p', release @ b'1'..=b'9'] => {
            format!("3GPP Media Release {}", char::from(*release))
        }
        [b'3', b'g', b'2', _] => "3GPP2 Media".into(),
        _ => return None,
    })
}

/// The movie that QuickTime has compressed into a `cmov` box, if it has.
fn inflate_movie(moov: &Atom, scan: &mut Scan) -> Result<Option<Vec<u8>>, Fault> {
    let Ok(Some(cmov)) = moov.children().first(b"cmov") else {
        return Ok(None);
    };
    let parts = Children::inside(&cmov, scan);
    if &parts.need(b"dcom")?.body.array(0)? != b"zlib" {
        return Err(general::UNSUPPORTED.at(
            cmov.offset,
            "Not checked: the movie is compressed, but not with zlib.",
        ));
    }
    let data = parts.need(b"cmvd")?.body;
    let len = u32::from_be_bytes(data.array(0)?).into();
    scan.check_block(len, cmov.offset)?;
    let mut bytes = Vec::new();
    let inflated = flate2::bufread::ZlibDecoder::new(data.reader_at(4))
        .take(len + 1)
        .read_to_end(&mut bytes);
    let what = "The compressed movie cannot be inflated";
    if inflated.map_err(|error| Fault::from_decoder(error, &COMPRESSED_MOVIE, cmov.offset, what))?
        as u64
        != len
    {
        return Err(COMPRESSED_MOVIE.at(
            cmov.offset,
            format!("{what} to the {len} bytes that it states."),
        ));
    }
    Ok(Some(bytes))
}

fn read_movie(
    moov: &Atom,
    media: &mut Media,
    scan: &mut Scan,
    movie: &mut Movie,
) -> Result<(), Fault> {
    let parts = Children::inside(moov, scan);
    if let Some(reference) = parts.get(b"rmra") {
        return Err(general::UNSUPPORTED.at(
            reference.offset,
            "Not checked: the file only refers to other movies.",
        ));
    }
    let times = Times::read(&parts.need(b"mvhd")?, scan)?;
    (movie.created, movie.modified) = (times.created, times.modified);
    tags::read(&parts, scan, movie);

    let mut tracks: Vec<Track> = Vec::new();
    let read = read_tracks(&parts, media, scan, &mut tracks);
    scan.keep(read);
    match parts.get(b"mvex") {
        Some(mvex) => {
            let read = fragment::read_all(&mvex, times.scale, &mut tracks, media, scan);
            scan.keep(read);
        }
        None => {
            movie.duration = times
                .duration
                .and_then(|ticks| time_of(ticks, times.scale.into()))
        }
    }
    media.frames.finish(scan);
    for (order, mut track) in tracks.into_iter().enumerate() {
        track.listing.order = Some(order);
        track.finish(times.scale, media.file(), movie);
    }
    Ok(())
}

fn read_tracks(
    parts: &Children,
    media: &mut Media,
    scan: &mut Scan,
    tracks: &mut Vec<Track>,
) -> Result<(), Fault> {
    parts.need(b"trak")?;
    for trak in parts.all(b"trak") {
        check_stream_count(tracks.len(), trak.offset)?;
        let read = Track::read(trak, media, scan);
        let Some(track) = scan.keep(read) else {
            continue;
        };
        if tracks.iter().any(|other| other.id == track.id) {
            scan.report(HEADER.at(
                trak.offset,
                format!("Two tracks have the number {}.", track.id),
            ));
        }
        tracks.push(track);
    }
    Ok(())
}
