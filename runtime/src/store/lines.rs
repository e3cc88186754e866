//! Turns offsets into line numbers. LF, CRLF and a lone CR each end a line.

const BLOCK: usize = 1024;

/// The number of lines that end before each block.
pub(crate) struct Lines(Vec<u64>);

impl Lines {
    pub fn new(text: &[u8]) -> Self {
        let mut total = 0;
        let before = |block: usize| {
            let before = total;
            total += line_ends(text, block * BLOCK, text.len().min((block + 1) * BLOCK));
            before
        };
        Self((0..=text.len() / BLOCK).map(before).collect())
    }

    pub fn line(&self, text: &[u8], offset: usize) -> u64 {
        1 + self.0[offset / BLOCK] + line_ends(text, offset / BLOCK * BLOCK, offset)
    }
}

/// For a single question, where an index would not pay.
pub(crate) fn line_in(text: &[u8], offset: usize) -> u64 {
    1 + line_ends(text, 0, offset.min(text.len()))
}

fn line_ends(text: &[u8], start: usize, end: usize) -> u64 {
    let part = &text[start..end];
    let lone_return = |at: &usize| text.get(start + at + 1) != Some(&b'\n');
    let count = memchr::memchr_iter(b'\n', part).count()
        + memchr::memchr_iter(b'\r', part).filter(lone_return).count();
    count as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_across_blocks() {
        for end in ["\n", "\r\n", "\r"] {
            let line = format!("abc{end}");
            let text = line.repeat(700).into_bytes();
            let lines = Lines::new(&text);
            for number in 0..=700 {
                assert_eq!(lines.line(&text, number * line.len()), number as u64 + 1);
            }
        }
    }
}
