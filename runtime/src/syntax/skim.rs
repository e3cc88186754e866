//! Passes over text, knowing only its strings and comments.

use super::cursor::Cursor;

/// The positions of the bytes that are in no string or comment, and are no space.
/// A string counts as its opening quote.
pub(crate) fn significant(text: &[u8], from: usize) -> impl Iterator<Item = (usize, u8)> {
    let mut cursor = Cursor::new(text, from);
    let (mut ignored, mut is_in_string) = (String::new(), false);
    std::iter::from_fn(move || {
        // Passed only now, since the caller may stop at a stray quote that nothing closes.
        if is_in_string {
            ignored.clear();
            // After a broken escape, the string ends at the next quote.
            if cursor.decode_string(&mut ignored).is_err() {
                let rest = memchr::memchr(b'\'', &text[cursor.at..]);
                cursor.at = rest.map_or(text.len(), |distance| cursor.at + distance + 1);
            }
        }
        let (byte, at) = (cursor.token(), cursor.at);
        is_in_string = byte == b'\'';
        if cursor.at_end() {
            return None;
        }
        cursor.at += 1;
        Some((at, byte))
    })
}
