//! SMPTE time codes (ST 12-1).

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timecode {
    /// Hours, minutes, seconds and frames.
    parts: [u32; 4],
    drop_frame: bool,
}

impl Timecode {
    /// `None` when the parts are no time of day.
    pub(crate) fn new(parts: [u32; 4], drop_frame: bool) -> Option<Self> {
        (parts[0] < 24 && parts[1] < 60 && parts[2] < 60).then_some(Self { parts, drop_frame })
    }

    /// The label of a frame counted from midnight, at a whole number of frames a second.
    pub(crate) fn of_frame(frame: u64, rate: u16, drop_frame: bool) -> Option<Self> {
        let rate = Some(u64::from(rate)).filter(|rate| *rate > 0)?;
        let drop_frame = drop_frame && rate.is_multiple_of(30);
        // Each minute but every tenth skips its first labels: two for each 30 frames a second.
        let skipped = if drop_frame { rate / 15 } else { 0 };
        let (minute, ten_minutes) = (rate * 60 - skipped, rate * 600 - skipped * 9);
        let frame = frame % (ten_minutes * 6 * 24);
        let label = frame
            + skipped
                * (frame / ten_minutes * 9
                    + (frame % ten_minutes).saturating_sub(skipped) / minute);
        let seconds = label / rate;
        Self::new(
            [
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60,
                label % rate,
            ]
            .map(|part| part as u32),
            drop_frame,
        )
    }
}

impl fmt::Display for Timecode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [hours, minutes, seconds, frames] = self.parts;
        write!(
            f,
            "{hours:02}:{minutes:02}:{seconds:02}{}{frames:02}",
            if self.drop_frame { ';' } else { ':' }
        )
    }
}

#[cfg(test)]
mod tests {
    use super::Timecode;

    #[test]
    fn labels_frames_with_and_without_dropping() {
        for (frame, rate, drop_frame, label) in [
            (90_000, 25, false, "01:00:00:00"),
            (1799, 30, true, "00:00:59;29"),
            (1800, 30, true, "00:01:00;02"),
            (17_982, 30, true, "00:10:00;00"),
            (107_892, 30, true, "01:00:00;00"),
            (3600, 60, true, "00:01:00;04"),
            (25 * 86_400 + 1, 25, true, "00:00:00:01"),
        ] {
            assert_eq!(
                Timecode::of_frame(frame, rate, drop_frame)
                    .unwrap()
                    .to_string(),
                label
            );
        }
        assert_eq!(Timecode::of_frame(1, 0, false), None);
    }
}
