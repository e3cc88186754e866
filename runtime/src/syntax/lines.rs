//! Turns offsets into line numbers. LF, CRLF and a lone CR each end a line.

use crate::parallel;

const BLOCK: usize = 1024;
const BLOCKS_PER_TASK: usize = 2048;

/// The number of lines that end before each block.
pub(crate) struct Lines(Vec<u64>);

impl Lines {
    pub fn new(text: &[u8], threads: usize) -> Self {
        let mut counts = vec![0; text.len() / BLOCK + 1];
        parallel::for_each(
            threads,
            counts.chunks_mut(BLOCKS_PER_TASK).enumerate(),
            |(task, counts)| {
                for (block, count) in (task * BLOCKS_PER_TASK..).zip(counts) {
                    *count = line_ends(text, block * BLOCK, text.len().min((block + 1) * BLOCK));
                }
            },
        );
        counts
            .iter_mut()
            .fold(0, |before, count| before + std::mem::replace(count, before));
        Self(counts)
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
    let ends_line = |(&byte, &next): (&u8, &u8)| {
        u8::from((byte == b'\n') | ((byte == b'\r') & (next != b'\n')))
    };
    let following = text.get(start + 1..).unwrap_or_default();
    // Sums of single bytes, in runs too short to overflow, compile to vector instructions.
    let runs = text[start..end].chunks(128).zip(following.chunks(128));
    let within: u64 = runs
        .map(|(bytes, next)| u64::from(bytes.iter().zip(next).map(ends_line).sum::<u8>()))
        .sum();
    within + u64::from(start < end && end == text.len() && matches!(text[end - 1], b'\n' | b'\r'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_across_blocks() {
        for end in ["\n", "\r\n", "\r"] {
            let line = format!("abc{end}");
            let text = line.repeat(700).into_bytes();
            let lines = Lines::new(&text, 1);
            for number in 0..=700 {
                assert_eq!(lines.line(&text, number * line.len()), number as u64 + 1);
            }
        }
    }
}
