//! Binaries.

use super::cursor::{Cursor, Parsed, flaw};
use super::string::too_long;
use crate::limits::MAX_STRING_BYTES;

impl Cursor<'_> {
    /// Decodes the binary whose text starts here into `0` and `1`, and passes its closing quote.
    pub(crate) fn decode_binary(&mut self, bits: &mut String) -> Parsed<()> {
        let start = self.at;
        let malformed = || {
            flaw(
                start,
                "a binary is a digit from 0 to 3, then hexadecimal digits",
            )
        };
        let unused = self
            .hex(1)
            .filter(|&unused| unused < 4)
            .ok_or_else(malformed)? as usize;
        while let Some(digit) = self.hex(1) {
            if self.at - start > MAX_STRING_BYTES {
                return Err(too_long(start));
            }
            bits.extend([8, 4, 2, 1].map(|bit| if digit & bit == 0 { '0' } else { '1' }));
        }
        if bits.len() < unused || !self.eat_broken("\"") {
            return Err(malformed());
        }
        bits.drain(..unused);
        Ok(())
    }
}
