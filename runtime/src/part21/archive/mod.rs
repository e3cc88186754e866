//! Models that come compressed, and go back the way that they came.

#[cfg(feature = "zip")]
mod gzip;
#[cfg(feature = "zip")]
mod members;
#[cfg(feature = "zip")]
mod splice;

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use super::ReadError;
use crate::store::Origin;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Packing {
    Zip,
    Gzip,
}

impl Packing {
    /// By a file's first bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            // The second is an archive with nothing in it.
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            _ => None,
        }
    }

    /// How to save a model under a name. With the extension that it came with, that is how it
    /// came, whatever the extension says.
    pub fn for_saving(origin: &Origin, path: &Path) -> Option<Self> {
        let came = origin.archive.as_deref().and_then(|bytes| Self::of(bytes));
        let extension = path.extension().unwrap_or_default();
        let is_as_opened =
            (origin.extension.as_ref()).is_some_and(|own| own.eq_ignore_ascii_case(extension));
        match &*extension.to_string_lossy().to_ascii_lowercase() {
            _ if is_as_opened && came.is_some() => came,
            "gz" | "gzip" => Some(Self::Gzip),
            "stpz" | "stepz" | "ifcz" | "p21z" => came.or((!is_as_opened).then_some(Self::Zip)),
            other => other.ends_with("zip").then_some(Self::Zip),
        }
    }

    /// How much of the file [`Packing::pack`] needs again.
    pub(super) fn bytes_to_keep(self) -> usize {
        match self {
            Self::Zip => usize::MAX,
            // Its header has three fields of at most 64 KiB.
            Self::Gzip => 256 << 10,
        }
    }
}

#[cfg(feature = "zip")]
impl Packing {
    /// Hands the file's one model to `read`.
    pub(super) fn unpack<T>(
        self,
        mut file: impl Read + Seek,
        read: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        file.rewind()?;
        match self {
            Self::Zip => members::read_model(file, read),
            Self::Gzip => gzip::read(file, read),
        }
    }

    /// Writes a file of this name around the text that `write` gives, which is told its own name.
    pub fn pack(
        self,
        origin: &Origin,
        name: &str,
        out: &mut dyn Write,
        write: impl FnOnce(&str, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let inner = name_within(name);
        let write = |out: &mut dyn Write| {
            let mut out = io::BufWriter::with_capacity(1 << 16, out);
            write(inner, &mut out).and_then(|()| out.flush())
        };
        let archive = origin.archive.as_deref().map(Vec::as_slice);
        match (self, archive.filter(|bytes| Self::of(bytes) == Some(self))) {
            (Self::Gzip, original) => gzip::write(original, out, write),
            (Self::Zip, Some(original)) => splice::replace_model(original, out, write),
            (Self::Zip, None) => splice::replace_model(&members::blank(inner)?, out, write),
        }
    }
}

/// `house.ifc` for `house.ifczip`, `house.ifc.zip` and `house.ifc.gz`.
#[cfg(feature = "zip")]
fn name_within(name: &str) -> &str {
    let lower_case = name.to_ascii_lowercase();
    let mut suffixes = [".gzip", ".gz", ".zip", "zip", "z"].into_iter();
    let rest = suffixes.find_map(|suffix| lower_case.strip_suffix(suffix));
    &name[..rest.map_or(name.len(), str::len)]
}

/// The members of a model's archive that a file of this name would lack.
#[cfg(feature = "cli")]
pub(crate) fn left_behind(origin: &Origin, path: &Path) -> Vec<String> {
    match &origin.archive {
        Some(archive) if Packing::for_saving(origin, path) != Some(Packing::Zip) => {
            members::others(archive)
        }
        _ => Vec::new(),
    }
}

#[cfg(not(feature = "zip"))]
impl Packing {
    pub(super) fn unpack<T>(
        self,
        _: impl Read + Seek,
        _: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let what = match self {
            Self::Zip => "a zip archive",
            Self::Gzip => "compressed with gzip",
        };
        let message = format!("the file is {what}: unpack it, or turn on the feature `zip`");
        Err(ReadError::wrong_format(message))
    }

    pub fn pack(
        self,
        _: &Origin,
        _: &str,
        _: &mut dyn Write,
        _: impl FnOnce(&str, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let message = "writing a compressed model needs the feature `zip`";
        Err(io::Error::new(io::ErrorKind::Unsupported, message))
    }
}
