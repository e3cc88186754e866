//! What becomes of a malformed instance, and of text that is no instance at all.

use super::parser::{Body, NO_SCOPES, Parser};
use crate::report::FindingKind;
use crate::store::word::Word;
use crate::syntax::cursor::{Flaw, is_line_end};
use crate::syntax::recovery::resumption;
use crate::syntax::{line_in, skim, spans};
use crate::wording::list_ids;

impl Parser<'_> {
    /// Passes the statement at the cursor, which does not start with `#`.
    #[cold]
    pub(super) fn skip_statement(&mut self) {
        let start = self.cursor.at;
        let mut flaw = *self.cursor.expected("an instance, which starts with `#`");
        let is_end_of_scope = self.cursor.eat_broken("ENDSCOPE");
        self.cursor.at = resumption(self.cursor.text, start);
        if is_end_of_scope {
            flaw.message = NO_SCOPES.to_owned();
        }
        self.note_skipped(start, flaw, !is_end_of_scope);
    }

    fn note_skipped(&mut self, start: usize, flaw: Flaw, may_be_instance: bool) {
        let text = self.cursor.text[start..self.cursor.at].trim_ascii_end();
        let is_instance = may_be_instance && text.iter().any(|byte| b"=(".contains(byte));
        let what = match line_in(text, text.len()) {
            1 if is_instance => "the instance is".to_owned(),
            1 => "the text is".to_owned(),
            lines => format!("{lines} lines are"),
        };
        let (notes, message) = (&mut self.data.notes, flaw.message);
        notes.skipped += usize::from(is_instance);
        let message = format!("{message}; {what} skipped");
        notes.error(None, flaw.at, FindingKind::Syntax, message);
    }

    #[cold]
    pub(super) fn take_notes(&mut self, start: usize) {
        self.cursor.tally(start, &mut self.data.notes);
        let index = self.data.records.len() as u32;
        if !self.swallowed.is_empty() {
            let ids = list_ids(&std::mem::take(&mut self.swallowed));
            let message = format!(
                "a string holds the text of {ids}, which is therefore not read: a quote may be missing, or not doubled"
            );
            self.data.notes.suspicion(index, start, message);
        }
        if let Some(complaint) = self.complaint.take() {
            self.data
                .notes
                .error(Some(index), start, FindingKind::Structure, complaint);
            self.salvage(start);
        }
    }

    fn salvage(&mut self, start: usize) {
        let index = self.data.records.len() as u32;
        let mentioned = spans::references(&self.cursor.text[start..self.cursor.at]);
        self.data
            .salvaged
            .extend(mentioned.into_iter().map(|id| (index, id)));
    }

    /// After a syntax error: line ends may have split a token, which is legal. Failing that,
    /// the instance keeps its id and entity, and reading goes on at the next one.
    #[cold]
    pub(super) fn recover(&mut self, start: usize, words: usize) -> Option<Body> {
        self.discard(words);
        self.cursor.deviations.clear();
        self.complaint = None;
        self.swallowed.clear();
        let text = self.cursor.text;
        let end = resumption(text, start);
        let unbroken: Vec<u8> = text[start..end]
            .iter()
            .copied()
            .filter(|&b| !is_line_end(b))
            .collect();
        let original = |at: usize| {
            (start..end)
                .filter(|&offset| !is_line_end(text[offset]))
                .nth(at)
                .unwrap_or(end)
        };

        let mut again = Parser::new(&unbroken, 0, self.language(), self.data);
        again.is_copy = true;
        let flaw = match again.body() {
            Ok(body) => {
                (self.complaint, self.swallowed, self.cursor.deviations) =
                    (again.complaint, again.swallowed, again.cursor.deviations);
                self.cursor.at = original(again.cursor.at - 1) + 1;
                return Some(body);
            }
            // What is missing belongs after the last token, not before the next instance.
            Err(flaw) if flaw.at >= unbroken.len() => {
                let last = skim::significant(&text[..end], start).last();
                Flaw {
                    at: last.map_or(start, |(at, _)| at + 1),
                    message: flaw.message,
                }
            }
            Err(flaw) => Flaw {
                at: original(flaw.at),
                message: flaw.message,
            },
        };

        again.data.words.truncate(words);
        again.cursor.at = 1;
        let id = again.cursor.id().ok().filter(|_| again.cursor.eat(b'='));
        again.cursor.token();
        let entity = again.entity().ok().flatten();
        self.cursor.at = end;
        let Some(id) = id else {
            self.note_skipped(start, flaw, true);
            return None;
        };
        let (index, notes) = (self.data.records.len() as u32, &mut self.data.notes);
        notes.error(Some(index), flaw.at, FindingKind::Syntax, flaw.message);
        self.salvage(start);
        let layout = entity.map_or(self.catalog.opaque(), |entity| entity.0);
        self.data.words.resize(
            words + self.catalog.layout(layout).fields.len(),
            Word::MISSING,
        );
        Some(Body {
            id,
            layout,
            fields: words,
        })
    }
}
