//! From the bytes of a file to its text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::UTF_8;

/// The detector is slow, and has made up its mind long before this many bytes.
const SAMPLE: usize = 1 << 20;
/// The no-break space and ° ± ² ³ µ · º ×. The detector is made for prose, and would take them for letters.
const SYMBOLS: &[u8] = b"\xa0\xb0\xb1\xb2\xb3\xb5\xb7\xba\xd7";

/// The text of `bytes`, in the encoding of their byte-order mark, or else in the most likely one.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let (text, _, false) = UTF_8.decode(bytes) {
        return text;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let letters = bytes
        .iter()
        .take(SAMPLE)
        .filter(|byte| !SYMBOLS.contains(byte));
    detector.feed(&Vec::from_iter(letters.copied()), bytes.len() <= SAMPLE);
    detector.guess(None, Utf8Detection::Deny).decode(bytes).0
}
