//! Dates in mail: those of RFC 5322, and the looser ones that programs write.

use crate::model::DateTime;

const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec";
const WEEKDAYS: &str = "mon tue wed thu fri sat sun";
/// The zones that RFC 5322 names, in hours east of UTC.
#[rustfmt::skip]
const ZONES: [(&str, i16); 12] = [
    ("ut", 0), ("utc", 0), ("gmt", 0), ("z", 0), ("edt", -4), ("est", -5), ("cdt", -5), ("cst", -6),
    ("mdt", -6), ("mst", -7), ("pdt", -7), ("pst", -8),
];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',']).filter(|word| !word.is_empty())
}

fn place_in(names: &str, word: &str) -> Option<usize> {
    names
        .split(' ')
        .position(|name| name.eq_ignore_ascii_case(word))
}

/// The day comes before the year, and everything else can stand anywhere.
pub(super) fn parse(text: &str) -> Option<DateTime> {
    let (mut month, mut time, mut zone, mut numbers) = (None, None, None, Vec::new());
    let mut is_afternoon = None;
    for word in words(text.split('(').next()?) {
        if let Ok(number) = word.parse::<u16>()
            && !word.starts_with('+')
        {
            numbers.push(number);
        } else if let Some(offset) = zone_offset(word) {
            zone = zone.or(Some(offset));
        } else if word.contains(':') {
            time = time.or(Some(word));
        } else if let Some(half) = place_in("am pm", word) {
            is_afternoon = Some(half == 1);
        } else {
            month = month.or_else(|| place_in(MONTHS, word.get(..3)?));
        }
    }
    let (Some(month), &[day, year, ..]) = (month, &numbers[..]) else {
        return DateTime::parse(text);
    };
    // RFC 5322, section 4.3.
    let year = match year {
        ..50 => year + 2000,
        50..1000 => year + 1900,
        _ => year,
    };
    let date = DateTime::from_date(year, month as u8 + 1, day.try_into().ok()?)?;
    let Some(local) = time.and_then(|time| at_time(date, time, is_afternoon)) else {
        return Some(date);
    };
    Some(zone.map_or(local, |minutes| local.with_offset(minutes)))
}

fn at_time(date: DateTime, time: &str, is_afternoon: Option<bool>) -> Option<DateTime> {
    let mut numbers = time.split(':').map(|number| number.parse::<u8>().ok());
    let (hour, minute) = (numbers.next()??, numbers.next()??);
    let hour = match is_afternoon {
        Some(is_afternoon) if hour <= 12 => hour % 12 + 12 * u8::from(is_afternoon),
        _ => hour,
    };
    date.at(hour, minute, numbers.next().flatten().unwrap_or(0))
}

/// In minutes east of UTC.
fn zone_offset(word: &str) -> Option<i16> {
    if word.starts_with(['+', '-']) {
        let number: i16 = word.replace(':', "").parse().ok()?;
        return Some(number / 100 * 60 + number % 100);
    }
    let (_, hours) = ZONES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    Some(hours * 60)
}

/// Whether a line has a time as a program stamps it: `Mon Jun 1 10:00` or `Mon, 1 Jun 2009 10:00`.
pub(super) fn has_time_stamp(line: &str) -> bool {
    let is_month = |word| place_in(MONTHS, word).is_some();
    let words: Vec<_> = words(line).collect();
    (0..words.len()).any(|at| {
        place_in(WEEKDAYS, words[at]).is_some()
            && match words[at + 1..] {
                [month, _, time, ..] if is_month(month) => time.contains(':'),
                [_, month, _, time, ..] => is_month(month) && time.contains(':'),
                _ => false,
            }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_the_dates_that_mail_programs_write() {
        for (text, iso) in [
            (
                "Tue, 10 Apr 2001 11:52:00 -0730 (PDT)",
                "2001-04-10T11:52:00-07:30",
            ),
            ("1 jan 99 1:02 EST", "1999-01-01T01:02:00-05:00"),
            ("Mon Jun  1 10:00:00 2009", "2009-06-01T10:00:00"),
            ("Monday, June 1, 2009 3:04 PM", "2009-06-01T15:04:00"),
            ("2009-06-01 10:00:00 +0100", "2009-06-01T10:00:00+01:00"),
        ] {
            assert_eq!(super::parse(text).unwrap().to_string(), iso);
        }
        assert_eq!(super::parse("31 Feb 2001 10:00 +0000"), None);
        assert_eq!(super::parse("yesterday"), None);
    }
}
