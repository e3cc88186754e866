//! Reads a DATA section, a chunk at a time on each thread.
//!
//! A thread guesses where its chunk's first instance starts. Chunks join the store in file
//! order, and one whose guess was wrong (it fell in a string or comment) is read again, so
//! the result never depends on the number of threads.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::parser::{Language, Parser};
use super::{ReadError, ReadErrorKind};
use crate::parallel::{in_order, lock};
use crate::store::{Data, Instances};
use crate::syntax::{line_in, spans};

/// Small enough for a chunk's words to stay in the cache until they are moved.
const CHUNK: usize = 128 << 10;

#[derive(Default)]
struct Chunk {
    data: Data,
    ids: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// The next instance starts here.
    At(usize),
    /// The section's `ENDSEC` starts here.
    Ended(usize),
    Truncated,
    Overflowed,
}

/// Gives the offset of the section's `ENDSEC`.
pub(super) fn read(
    text: &[u8],
    start: usize,
    language: Language,
    threads: usize,
    instances: &mut Instances,
) -> Result<usize, ReadError> {
    let mut chunk = Chunk::default();
    let mut progress = Progress::At(start);
    while let Progress::At(at) = progress {
        progress = if threads > 1 && at > start && text.len() - at > 2 * CHUNK {
            read_in_parallel(text, at, language, threads, instances)
        } else {
            let progress = chunk.read(text, at, at + CHUNK, language);
            instances.take(&mut chunk, progress)
        };
    }
    match progress {
        Progress::Ended(at) => Ok(at),
        Progress::Overflowed => Err(ReadError::new(
            ReadErrorKind::Limit,
            "the model has more values than the limit of 2^32",
        )),
        _ => Err(truncated(text, start, instances)),
    }
}

fn truncated(text: &[u8], start: usize, instances: &Instances) -> ReadError {
    let last = instances.data.records.last().map(|record| record.offset());
    let place = last.map_or(String::new(), |offset| {
        format!(
            ", in or after #{} on line {}",
            spans::id_at(text, offset),
            line_in(text, offset)
        )
    });
    let reached = start.max(last.unwrap_or(0));
    ReadError::ran_out(text, reached, &format!("inside the DATA section{place}"))
}

fn read_in_parallel(
    text: &[u8],
    start: usize,
    language: Language,
    threads: usize,
    instances: &mut Instances,
) -> Progress {
    let spare = Mutex::new(Vec::<Chunk>::new());
    let read_guessing = |number: usize| {
        let (from, until) = (start + number * CHUNK, start + (number + 1) * CHUNK);
        let mut chunk = lock(&spare).pop().unwrap_or_default();
        let guess = spans::definitions(text, from..text.len().min(until)).next();
        let guessed = guess.map(|at| (at, chunk.read(text, at, until, language)));
        (chunk, guessed, until)
    };
    let mut progress = Progress::At(start);
    in_order(
        threads,
        (text.len() - start) / CHUNK + 1,
        read_guessing,
        |(mut chunk, guessed, until)| {
            let Progress::At(at) = progress else {
                return ControlFlow::Break(());
            };
            let reached = match guessed {
                Some((guess, reached)) if guess == at => reached,
                _ => {
                    chunk = Chunk::default();
                    chunk.read(text, at, until, language)
                }
            };
            progress = instances.take(&mut chunk, reached);
            lock(&spare).push(chunk);
            ControlFlow::Continue(())
        },
    );
    progress
}

impl Instances {
    fn take(&mut self, chunk: &mut Chunk, reached: Progress) -> Progress {
        let first = self.data.records.len() as u32;
        if !self.data.append(&mut chunk.data) {
            return Progress::Overflowed;
        }
        for (index, id) in (first..).zip(chunk.ids.drain(..)) {
            if let Some(earlier) = self.ids.insert(id, index) {
                self.twins.extend([(id, earlier), (id, index)]);
            }
        }
        reached
    }
}

impl Chunk {
    /// Reads the instances that start before `until`.
    fn read(&mut self, text: &[u8], from: usize, until: usize, language: Language) -> Progress {
        let mut parser = Parser::new(text, from, language, &mut self.data);
        loop {
            let (first, at) = (parser.cursor.token(), parser.cursor.at);
            if parser.cursor.at_end() {
                return Progress::Truncated;
            } else if at >= until {
                return Progress::At(at);
            } else if first == b'#' {
                self.ids.extend(parser.instance());
            } else if parser.cursor.eat_section_end() {
                return Progress::Ended(at);
            } else {
                parser.skip_statement();
            }
        }
    }
}
