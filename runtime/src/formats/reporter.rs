//! What every format of report must do.

use std::io::{self, Read, Write};

use super::checked::Checked;

/// A format's view of a run over several files.
pub(super) trait Reporter: Send {
    fn begin(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> io::Result<()>;

    /// Writes a file's results for another process to [`join`](Self::join).
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    fn part(&mut self, checked: &Checked, out: &mut dyn Write) -> io::Result<()> {
        self.file(checked, out)
    }

    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    fn join(&mut self, parts: &mut dyn Read, out: &mut dyn Write) -> io::Result<()> {
        io::copy(parts, out).map(drop)
    }

    fn finish(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
