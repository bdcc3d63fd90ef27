//! The standard schemas. `.ci/run` also validates real output under the official XSDs.

use fits::FitsOutput;

/// The standard document for a report with this metadata, without prefixes or white space between tags.
fn standard(metadata: &str) -> String {
    let xml = format!(
        r#"<fits xmlns="http://hul.harvard.edu/ois/xml/ns/fits/fits_output"><metadata>{metadata}</metadata></fits>"#
    );
    let document: String = FitsOutput::from_xml(xml)
        .unwrap()
        .to_standard_xml()
        .unwrap()
        .lines()
        .map(str::trim)
        .collect();
    [
        "mix:",
        "docmd:",
        "textMD:",
        "aes:",
        "ebucore:",
        "containerMD:",
    ]
    .iter()
    .fold(document, |text, prefix| text.replace(prefix, ""))
}

#[track_caller]
fn assert_holds(document: &str, parts: &[&str]) {
    parts
        .iter()
        .for_each(|part| assert!(document.contains(part), "{part} is not in {document}"));
}

#[test]
fn mix_has_fractions_and_only_the_words_that_its_schema_allows() {
    let mix = standard(
        r#"<image><imageWidth>0</imageWidth><exifVersion>0232</exifVersion><meteringMode>pattern</meteringMode>
        <xSamplingFrequency>72.5</xSamplingFrequency><gpsLatitude>33 deg 24' 51.80" N</gpsLatitude></image>"#,
    );
    let parts = [
        "<xSamplingFrequency><numerator>145</numerator><denominator>2</denominator>",
        "<meteringMode>Pattern<",
        "<seconds><numerator>259</numerator><denominator>5<",
    ];
    assert_holds(&mix, &parts);
    assert!(!mix.contains("imageWidth") && !mix.contains("exifVersion"));
}

#[test]
fn document_md_lists_fonts_and_the_features_that_are_present() {
    let document = standard(
        "<document><pageCount>3</pageCount><isTagged>no</isTagged><hasForms>yes</hasForms><font><fontName>A</fontName></font></document>",
    );
    assert_holds(
        &document,
        &["<PageCount>3</PageCount><Font FontName=\"A\"/><Features>hasForms</Features></document>"],
    );
}

#[test]
fn text_md_puts_a_character_set_that_its_schema_lacks_in_a_note() {
    assert_holds(
        &standard("<text><charset>utf-8</charset><linebreak>CR/LF</linebreak></text>"),
        &["<charset>UTF-8</charset><linebreak>CR/LF<"],
    );
    assert_holds(
        &standard("<text><charset>GBK</charset></text>"),
        &["v3\"><textNote>The character set is GBK."],
    );
}

#[test]
fn aes57_counts_in_samples_and_has_a_stream_for_each_channel() {
    let audio = standard(
        "<audio><sampleRate>48000</sampleRate><numSamples>96000</numSamples><channels>2</channels></audio>",
    );
    assert_holds(
        &audio,
        &[
            "<duration editRate=\"48000\">96000<",
            "channelNum=\"1\"",
            "<soundField>STEREO<",
        ],
    );
}

#[test]
fn ebucore_has_the_tracks_and_no_timecode_that_its_schema_forbids() {
    let video = standard(
        r#"<video><timecodeStart>25:00:00:00</timecodeStart><track type="video" id="1"><frameRate>30000/1001</frameRate>
        <aspectRatio>2.35:1</aspectRatio></track><track type="audio"><soundField>Front: L R, LFE</soundField></track></video>"#,
    );
    assert_holds(
        &video,
        &[
            r#"factorNumerator="1000" factorDenominator="1001">30<"#,
            "<factorNumerator>47<",
            r#""x">-100<"#,
        ],
    );
    assert!(!video.contains("timecode"));
}

#[test]
fn container_md_counts_entries_by_format() {
    let container = standard(
        r#"<container><entries totalEntries="2"><format name="A" number="2"/></entries></container>"#,
    );
    assert_holds(
        &container,
        &[r#"<entriesInformation number="2"><formats><format name="A" number="2"/>"#],
    );
}
