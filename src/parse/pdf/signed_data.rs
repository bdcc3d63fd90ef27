//! The outline of the PKCS#7 object in a signature (RFC 2315, 9.1).

const SEQUENCE: u8 = 0x30;
const SET: u8 = 0x31;
const OBJECT_IDENTIFIER: u8 = 0x06;
/// The field tagged `[0]`.
const FIRST_OPTION: u8 = 0xa0;
/// 1.2.840.113549.1.7.2.
const SIGNED_DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
const INDEFINITE: u8 = 0x80;
/// Values of indefinite length within each other that are followed.
const DEEPEST: usize = 16;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SignedData {
    pub certificates: usize,
    pub signers: usize,
}

impl SignedData {
    pub(crate) fn parse(data: &[u8]) -> Option<Self> {
        let mut info = values(first(data, SEQUENCE)?);
        info.next()
            .filter(|kind| *kind == (OBJECT_IDENTIFIER, SIGNED_DATA))?;
        let (_, content) = info.next().filter(|(tag, _)| *tag == FIRST_OPTION)?;
        let mut signed = Self {
            certificates: 0,
            signers: 0,
        };
        // After the version, the digest algorithms and the content.
        for (tag, body) in values(first(content, SEQUENCE)?).skip(3) {
            match tag {
                FIRST_OPTION => signed.certificates = values(body).count(),
                SET => signed.signers = values(body).count(),
                _ => {}
            }
        }
        Some(signed)
    }
}

fn first(data: &[u8], wanted: u8) -> Option<&[u8]> {
    values(data)
        .next()
        .filter(|(tag, _)| *tag == wanted)
        .map(|(_, body)| body)
}

fn values(mut data: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || take(&mut data, 0))
}

/// Takes the tag and the body of one value. Many signers write the indefinite lengths of BER.
fn take<'a>(data: &mut &'a [u8], depth: usize) -> Option<(u8, &'a [u8])> {
    let &[tag, form] = data.split_off(..2)? else {
        return None;
    };
    let len = match form {
        ..INDEFINITE => form.into(),
        INDEFINITE if depth < DEEPEST => {
            let start = *data;
            while take(data, depth + 1)?.0 != 0 {}
            return Some((
                tag,
                start.get(..(start.len() - data.len()).checked_sub(2)?)?,
            ));
        }
        INDEFINITE => return None,
        _ => {
            let digits = data.split_off(..usize::from(form - INDEFINITE))?;
            digits.iter().try_fold(0usize, |len, &digit| {
                Some(len.checked_mul(256)? + usize::from(digit))
            })?
        }
    };
    Some((tag, data.split_off(..len)?))
}
