//! From the bytes of a file to its text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::UTF_8;

/// The detector is slow, and has made up its mind long before this many bytes.
const SAMPLE: usize = 1 << 20;

/// The text of `bytes`, in the encoding of their byte-order mark, or else in the most likely one.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let (text, _, false) = UTF_8.decode(bytes) {
        return text;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(SAMPLE)], bytes.len() <= SAMPLE);
    detector.guess(None, Utf8Detection::Allow).decode(bytes).0
}
