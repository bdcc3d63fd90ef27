//! The table of rules.

use super::{Context, Found, ebml, segment, tracks};
use crate::conformance::Rule;
use crate::parse::video::ffv1::{frame, parameters, slice};
use crate::parse::video::matroska::{
    Block, Document, Element, ElementName, Master, Parser, Track, block, crc, parser, track, walk,
};
use crate::source::Code;

/// A rule and its test.
pub(super) struct Row {
    pub id: &'static str,
    pub clause: &'static str,
    pub requirement: &'static str,
    pub test: Test,
}

impl Row {
    pub(super) fn rule(&self) -> Rule {
        Rule::new(self.id, self.clause, self.requirement)
    }
}

/// When a rule is applied, and how.
pub(super) enum Test {
    /// The parser applies it, since it cannot read on otherwise: these are the codes of its breaches.
    Parser(&'static [&'static Code]),
    /// At the start of every element.
    Element(fn(&Element, &Parser, &Context) -> Found),
    /// At the end of each master of this name.
    Master(ElementName, fn(&Master, &Parser, &Context) -> Found),
    /// At the end of every master.
    AnyMaster(fn(&Master, &Parser, &Context) -> Found),
    /// At the end of each master in a Segment.
    TopLevel(fn(&Master, &Parser, &Context) -> Found),
    Track(fn(&Track, &Document) -> Option<String>),
    Block(fn(&Block, &Element, &Track) -> Option<String>),
}

macro_rules! rules {
    ($($id:literal $clause:literal $requirement:literal $when:ident $how:tt;)*) => {
        pub(super) static RULES: &[Row] =
            &[$(Row { id: $id, clause: $clause, requirement: $requirement, test: Test::$when $how }),*];
    };
}

rules! {
    "ebml-header" "RFC 8794, 8.1" "The file starts with an EBML header."
        Parser(&[&parser::NO_HEADER]);
    "ebml-root" "RFC 8794, 8.2" "Each EBML header is followed by one Segment, and no stray bytes come after it."
        Parser(&[&parser::SEGMENT, &walk::TRAILING]);
    "ebml-read-version" "RFC 8794, 11.2.3 and 11.2.8" "The version needed to read the file is not above the version that wrote it."
        Master(ElementName::Ebml, ebml::read_versions_are_not_higher);
    "ebml-junk" "RFC 8794, 5 and 7.7" "A master element holds only elements, each with a valid identifier and size."
        Parser(&[&walk::JUNK]);
    "ebml-size" "RFC 8794, 6.1 and 7.7" "Every element ends inside its parent, and inside the file."
        Parser(&[&walk::CUT, &walk::OVERRUN]);
    "ebml-size-length" "RFC 8794, 8.1 and 11.2.5" "The field that gives an element's size takes at most 4 bytes in the EBML header, and at most EBMLMaxSizeLength elsewhere."
        Element(ebml::size_is_short_enough);
    "ebml-unknown-size" "RFC 8794, 6.2" "Only a Segment or a Cluster leaves its size unknown."
        Parser(&[&walk::UNSIZED]);
    "ebml-type-length" "RFC 8794, 7.1 to 7.3 and 7.6" "An integer, a float or a date has a length that its type allows."
        Element(ebml::length_suits_type);
    "ebml-string" "RFC 8794, 7.4" "A string holds printable ASCII."
        Element(ebml::string_is_printable_ascii);
    "ebml-utf-8" "RFC 8794, 7.5" "A UTF-8 element holds UTF-8."
        Element(ebml::text_is_utf8);
    "ebml-known" "RFC 8794, 11.1 and 11.2.9" "Every element is in the schema, unless the header declares an extension or a later version."
        Parser(&[&parser::ALIEN, &parser::UNKNOWN]);
    "ebml-parent" "RFC 8794, 11.1.6.2" "Every element is inside the parent element that the schema prescribes."
        Parser(&[&parser::MISPLACED]);
    "ebml-mandatory" "RFC 8794, 11.1.6.4" "Every mandatory element that has no default is present."
        Parser(&[&parser::ESSENTIAL_MISSING, &parser::MISSING]);
    "ebml-repeated" "RFC 8794, 11.1.6.5" "An element that may occur once in its parent does not occur again."
        Element(ebml::single_element_is_not_repeated);
    "ebml-range" "RFC 8794, 11.1.6.6 and 11.1.12" "A number is within the range that the schema gives, and is one of the allowed values if the schema lists them."
        Element(ebml::value_is_in_range);
    "ebml-length" "RFC 8794, 11.1.6.7" "An element of a fixed length has that length."
        Element(ebml::length_is_as_defined);
    "ebml-recurring" "RFC 8794, 11.1.6.12" "Every copy of Info, Tracks or Chapters is the same as the first."
        TopLevel(ebml::recurring_element_is_identical);
    "ebml-version" "RFC 8794, 11.1.6.13 and 11.1.6.14" "Every element belongs to the version that DocTypeVersion states."
        Element(ebml::element_is_in_version);
    "ebml-crc-first" "RFC 8794, 11.3.1" "A CRC-32 is the first element of its parent."
        Element(ebml::crc_comes_first);
    "ebml-crc" "RFC 8794, 11.3.1" "The data of a master element matches its CRC-32."
        Parser(&[&crc::CRC]);

    "matroska-doc-type" "RFC 9559, 4.3" "The DocType is matroska."
        Master(ElementName::Ebml, ebml::doc_type_is_matroska);
    "matroska-empty" "RFC 9559, 4.4" "An element whose default value is not zero is not left empty, since readers could take that for zero."
        Element(ebml::default_is_written_out);
    "matroska-read-version" "RFC 9559, 7" "DocTypeReadVersion is high enough for the blocks to be read."
        Element(ebml::read_version_covers_blocks);
    "matroska-order" "RFC 9559, 6.1" "Info and Tracks come before the first Cluster, or a SeekHead before it gives their place."
        TopLevel(segment::description_precedes_clusters);
    "matroska-seek-head" "RFC 9559, 5.1.1 and 6.3" "There are at most two SeekHead elements, and the first comes first in the Segment."
        Element(segment::seek_head_is_in_place);
    "matroska-second-seek-head" "RFC 9559, 6.3" "A second SeekHead does not list again what is listed already, other than clusters."
        Master(ElementName::Seek, segment::second_seek_head_repeats_nothing);
    "matroska-seek-complete" "RFC 9559, 6.3" "Where there are SeekHead elements, together they list every top-level element other than clusters, and the first lists the second."
        Master(ElementName::Segment, segment::top_level_elements_are_listed);
    "matroska-index-target" "RFC 9559, 5.1.1.1, 16 and 22" "The indexes are right: each seek entry points at the element that it names, and each cue points at a Cluster."
        Parser(&[&parser::SEEK, &parser::CUE, &parser::BEYOND]);
    "matroska-cue-track" "RFC 9559, 22" "A cue is for a track that is declared."
        Element(segment::cue_names_a_track);
    "matroska-segment-uuid" "RFC 9559, 5.1.2.1" "The SegmentUUID has at least one bit set."
        Element(segment::uuid_is_not_zero);
    "matroska-segment-link" "RFC 9559, 5.1.2.3 and 5.1.2.5" "A Segment does not name itself as the previous or the next one."
        Master(ElementName::Info, segment::neighbours_are_other_segments);
    "matroska-companion" "RFC 9559, 5.1.2 and 5.1.7.1.4" "PrevUUID and NextUUID come with a SegmentUUID, ChapterTranslate with a SegmentFamily, and ChapterSegmentEditionUID with a ChapterSegmentUUID."
        AnyMaster(segment::companion_is_present);
    "matroska-track-number" "RFC 9559, 5.1.4.1.1" "No two tracks have the same number."
        Parser(&[&parser::TRACK_TWICE]);
    "matroska-track-uid" "RFC 9559, 5.1.4.1.2" "No two tracks have the same TrackUID."
        Track(tracks::uid_is_unique);
    "matroska-video-size" "RFC 9559, 4.5" "A video track gives the size of its pictures."
        Track(tracks::video_has_a_size);
    "matroska-crop" "RFC 9559, 15.1" "The crop margins do not remove the whole picture."
        Track(tracks::crop_leaves_a_picture);
    "matroska-block" "RFC 9559, 10.1 to 10.3" "A block has a complete header, and the frames that are packed (laced) into it fit its size."
        Parser(&[&block::HEADER, &block::LACING]);
    "matroska-block-track" "RFC 9559, 10" "A block belongs to a track that is declared."
        Parser(&[&parser::NO_TRACK]);
    "matroska-block-flags" "RFC 9559, 10.1 and 10.2" "The reserved flags of a block are zero."
        Block(tracks::reserved_flags_are_clear);
    "matroska-lacing" "RFC 9559, 10.3" "A block that is marked as packing several frames (lacing) does hold several, and its track allows that."
        Block(tracks::lacing_is_allowed);
    "matroska-chapter-times" "RFC 9559, 20.2.2 and 20.2.3" "A chapter does not end before it starts, and starts inside its parent."
        Master(ElementName::ChapterAtom, segment::chapter_times_are_in_order);
    "matroska-chapter-end" "RFC 9559, 5.1.7.1.4" "In an ordered edition, a chapter has a ChapterTimeEnd unless it holds other chapters."
        Master(ElementName::ChapterAtom, segment::ordered_chapter_has_an_end);
    "matroska-tag-value" "RFC 9559, 5.1.8.1.2" "A SimpleTag does not have both a TagString and a TagBinary."
        Master(ElementName::SimpleTag, segment::tag_has_one_value);
    "matroska-numeric-tag" "Matroska tags" "TOTAL_PARTS, PART_NUMBER, PART_OFFSET and PLAY_COUNTER are whole numbers."
        Element(segment::counting_tag_is_a_number);
    "matroska-vfw" "Matroska codecs, V_MS/VFW/FOURCC" "A Video for Windows track holds a BITMAPINFOHEADER."
        Parser(&[&track::BITMAP_INFO]);

    "pcm-bit-depth" "Matroska codecs, A_PCM" "A PCM track states a BitDepth that its samples can have."
        Track(tracks::pcm_states_its_depth);
    "pcm-whole-samples" "Matroska codecs, A_PCM" "A PCM frame holds the same number of whole samples for every channel."
        Block(tracks::pcm_frames_hold_whole_samples);

    "ffv1-version" "RFC 9043, 4.2.1 and 4.2.2" "The version is 0, 1, or 3 with a micro version of 4 or more."
        Parser(&[&parameters::VERSION]);
    "ffv1-record" "RFC 9043, 4.2.1 and 4.3.3.4" "Version 3 has a configuration record, and versions 0 and 1 have none."
        Parser(&[&parameters::RECORD_PRESENCE]);
    "ffv1-record-crc" "RFC 9043, 4.3.2" "The configuration record matches its CRC."
        Parser(&[&parameters::RECORD_CRC]);
    "ffv1-parameters" "RFC 9043, 4.2 and 4.3.1" "The parameters are all there, and nothing follows them in the record."
        Parser(&[&parameters::PARAMETERS_CUT, &parameters::RECORD_SURPLUS]);
    "ffv1-coder" "RFC 9043, 4.2.3 and 4.2.4" "coder_type is 0, 1 or 2, and every entry of the state transition table is a valid state."
        Parser(&[&parameters::CODER, &parameters::TRANSITION]);
    "ffv1-colour-space" "RFC 9043, 4.2.5" "colorspace_type is 0 or 1, and RGB has all its planes at full size."
        Parser(&[&parameters::COLOUR_SPACE]);
    "ffv1-bit-depth" "RFC 9043, 4.2.7" "bits_per_raw_sample is not zero, and is at most 32."
        Parser(&[&parameters::BIT_DEPTH, &parameters::ZERO_BIT_DEPTH]);
    "ffv1-raster" "RFC 9043, 4.2.11 and 4.2.12" "There are no more columns or rows of slices than of pixels."
        Parser(&[&parameters::RASTER]);
    "ffv1-quantization" "RFC 9043, 4.1 and 4.2.13" "There are 1 to 8 sets of quantization tables, each of 128 entries and at most 32768 contexts."
        Parser(&[&parameters::SET_COUNT, &parameters::QUANTIZATION]);
    "ffv1-ec" "RFC 9043, 4.2.16" "The error detection setting (ec) is 0 or 1."
        Parser(&[&parameters::ERROR_DETECTION]);
    "ffv1-intra" "RFC 9043, 4.2.17" "intra is 0 or 1, and where it is 1 every frame is a keyframe."
        Parser(&[&parameters::INTRA, &frame::NOT_INTRA]);
    "ffv1-slice-size" "RFC 9043, 4.9.1" "The sizes of the slices add up to the frame."
        Parser(&[&slice::SIZES]);
    "ffv1-slice-crc" "RFC 9043, 4.9.3" "Every slice matches its CRC."
        Parser(&[&slice::CRC]);
    "ffv1-error-status" "RFC 9043, 4.9.2" "The error_status of every slice is 0, for no error."
        Parser(&[&slice::ERROR_STATUS]);
    "ffv1-slice-position" "RFC 9043, 4.6.1 to 4.6.4, and 5" "The slices cover the whole picture, without gaps or overlaps."
        Parser(&[&slice::POSITION, &frame::COVERAGE]);
    "ffv1-slice-tables" "RFC 9043, 4.6.6" "A slice names sets of quantization tables that exist."
        Parser(&[&slice::TABLE_INDEX]);
    "ffv1-picture-structure" "RFC 9043, 4.6.7" "picture_structure is 0 to 3."
        Parser(&[&slice::STRUCTURE]);
    "ffv1-aspect-ratio" "RFC 9043, 4.6.8 and 4.6.9" "The sample aspect ratio has two terms above zero, or is unknown: 0:0 or 0:1."
        Parser(&[&slice::ASPECT]);
    "ffv1-slice-area" "RFC 9043, 5" "In a picture larger than 352x288, a slice covers at most a quarter of the picture."
        Parser(&[&slice::TOO_LARGE]);
    "ffv1-dependence" "RFC 9043, 5" "A frame that is not a keyframe is divided into the same slices as the frame before it."
        Parser(&[&frame::DEPENDENCE]);
    "ffv1-slice-content" "RFC 9043, 4.5 and 4.7" "The samples of every slice decode, and from version 3 on they end where the slice ends."
        Parser(&[&frame::CONTENT, &frame::SURPLUS]);
    "ffv1-frame-end" "RFC 9043, 4.5 and appendix B" "A frame of version 0 or 1 ends with its last sample. It has no CRC, so bytes left over are the only sign of much damage."
        Parser(&[&frame::RESERVED]);
}

/// What keeps a rule from being run, and so leaves the file undecided.
pub(super) static OBSTACLES: &[(&str, Test)] = &[
    (
        "matroska-read-version",
        Test::Master(ElementName::Ebml, ebml::needs_a_later_reader),
    ),
    ("pcm-whole-samples", Test::Track(tracks::pcm_is_wrapped)),
];
