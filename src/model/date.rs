//! Dates as files state them: with or without a time, and with or without a zone.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use jiff::civil;
use jiff::tz::Offset;

/// A date, with the time of day and the offset from UTC where the file gives them.
///
/// It is displayed in ISO 8601.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DateTime {
    local: civil::DateTime,
    has_time: bool,
    offset_minutes: Option<i16>,
}

impl DateTime {
    /// A date alone, or `None` when there is no such day.
    pub fn from_date(year: u16, month: u8, day: u8) -> Option<Self> {
        let date = civil::Date::new(
            year.try_into().ok()?,
            month.try_into().ok()?,
            day.try_into().ok()?,
        )
        .ok()?;
        (year > 0).then(|| Self {
            local: date.into(),
            has_time: false,
            offset_minutes: None,
        })
    }

    /// The same date at a time of day, or `None` when there is no such time.
    pub fn at(self, hour: u8, minute: u8, second: u8) -> Option<Self> {
        // A leap second counts as the second before it.
        let second = if second == 60 { 59 } else { second };
        let time = civil::Time::new(
            hour.try_into().ok()?,
            minute.try_into().ok()?,
            second.try_into().ok()?,
            0,
        )
        .ok()?;
        Some(Self {
            local: self.local.date().to_datetime(time),
            has_time: true,
            ..self
        })
    }

    /// The same local time, so many minutes east of UTC. An offset of more than 14 hours is ignored.
    #[must_use]
    pub fn with_offset(self, minutes: i16) -> Self {
        Self {
            offset_minutes: Some(minutes)
                .filter(|minutes| self.has_time && minutes.unsigned_abs() <= 14 * 60),
            ..self
        }
    }

    /// A time in UTC from seconds since 1970.
    pub fn from_unix_seconds(seconds: i64) -> Option<Self> {
        let local = Offset::UTC.to_datetime(jiff::Timestamp::from_second(seconds).ok()?);
        (local.year() > 0).then_some(Self {
            local,
            has_time: true,
            offset_minutes: Some(0),
        })
    }

    /// Reads ISO 8601, or the same with colons or slashes in the date and a space before the time, as Exif has it.
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
        let year = number(&mut rest, "", 4)?;
        let date = Self::from_date(
            year,
            number(&mut rest, "-:/", 2)? as u8,
            number(&mut rest, "-:/", 2)? as u8,
        )?;
        let Some(hour) = number(&mut rest, "T ", 2) else {
            return (!rest.starts_with(|c: char| c.is_ascii_digit())).then_some(date);
        };
        let minute = number(&mut rest, ":", 2)?;
        let time = date.at(
            hour as u8,
            minute as u8,
            number(&mut rest, ":", 2).unwrap_or(0) as u8,
        )?;
        rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "., ".contains(c));
        if matches!(rest, "Z" | "z" | "UTC" | "GMT") {
            return Some(time.with_offset(0));
        }
        let sign = if rest.starts_with('-') { -1 } else { 1 };
        Some(match number(&mut rest, "+-", 2) {
            Some(hours) => time
                .with_offset(sign * (hours * 60 + number(&mut rest, ":", 2).unwrap_or(0)) as i16),
            None => time,
        })
    }

    pub(crate) fn now() -> Self {
        let seconds = SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .map_or(0, |since| since.as_secs() as i64);
        Self::from_unix_seconds(seconds).unwrap_or(Self {
            local: civil::DateTime::MAX,
            has_time: true,
            offset_minutes: Some(0),
        })
    }

    /// Year, month and day.
    pub fn date(self) -> (u16, u8, u8) {
        (
            self.local.year() as u16,
            self.local.month() as u8,
            self.local.day() as u8,
        )
    }

    /// Hour, minute and second, in local time.
    pub fn time(self) -> Option<(u8, u8, u8)> {
        self.has_time.then(|| {
            (
                self.local.hour() as u8,
                self.local.minute() as u8,
                self.local.second() as u8,
            )
        })
    }

    /// Minutes east of UTC.
    pub fn offset_minutes(self) -> Option<i16> {
        self.offset_minutes
    }

    /// Seconds since 1970, where the offset from UTC is known.
    pub fn unix_seconds(self) -> Option<i64> {
        Some(
            Offset::UTC.to_timestamp(self.local).ok()?.as_second()
                - i64::from(self.offset_minutes?) * 60,
        )
    }

    /// Whether both can be statements of one moment.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        match (self.unix_seconds(), other.unix_seconds()) {
            (Some(a), Some(b)) => a == b,
            _ if self.has_time && other.has_time => self.local == other.local,
            _ => self.date() == other.date(),
        }
    }
}

/// Takes one of `separators`, if any are given, and then exactly `digits` digits.
fn number(rest: &mut &str, separators: &str, digits: usize) -> Option<u16> {
    let body = if separators.is_empty() {
        *rest
    } else {
        rest.strip_prefix(|c| separators.contains(c))
            .unwrap_or(rest)
    };
    let (number, after) = body.split_at_checked(digits)?;
    let value = number
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| number.parse().ok())??;
    *rest = after;
    Some(value)
}

/// As [`DateTime::parse`].
impl std::str::FromStr for DateTime {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let wrong = || {
            format!(
                "'{text}' is not a date: write 2011-12-31 or 2011-12-31T13:55:00, the year first"
            )
        };
        Self::parse(text).ok_or_else(|| crate::Error::invalid(wrong()))
    }
}

super::serial::serde_as_text!(DateTime);

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.date();
        write!(f, "{year:04}-{month:02}-{day:02}")?;
        if let Some((hour, minute, second)) = self.time() {
            write!(f, "T{hour:02}:{minute:02}:{second:02}")?;
        }
        match self.offset_minutes {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(minutes) => {
                write!(
                    f,
                    "{}{:02}:{:02}",
                    if minutes < 0 { '-' } else { '+' },
                    minutes.abs() / 60,
                    minutes.abs() % 60
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::DateTime;

    #[test]
    fn reads_the_spellings_that_files_use() {
        for (text, iso) in [
            ("2008:10:22 16:28:39", Some("2008-10-22T16:28:39")),
            (
                "2010-03-10T15:04:24.08-05:30",
                Some("2010-03-10T15:04:24-05:30"),
            ),
            ("2012-11-16 16:27:16 UTC", Some("2012-11-16T16:27:16Z")),
            ("20121116T162716+0100", Some("2012-11-16T16:27:16+01:00")),
            ("2012-11-16T16:27Z", Some("2012-11-16T16:27:00Z")),
            ("2012-11-16", Some("2012-11-16")),
            ("0000:00:00 00:00:00", None),
            ("2013-02-29", None),
            ("２０１２", None),
        ] {
            assert_eq!(
                DateTime::parse(text)
                    .map(|date| date.to_string())
                    .as_deref(),
                iso,
                "{text}"
            );
        }
    }
}
