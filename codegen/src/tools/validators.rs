//! Validators in the user's cache: built once, and then found in about a millisecond.
//!
//! A binary counts only while its stamp matches. The stamp is written last, so an interrupted
//! build is simply taken up again, and only building takes the lock.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{env, iter};

use fs4::FileExt;

use super::{Cargo, Target, cache_folder, hash, search_path, unpack_runtime};
use crate::{Catalogue, Config, Error, Runtime, files};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The `Cargo.lock` that came with this compiler.
const TESTED_VERSIONS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/tested.lock"));

/// The validators that this version of the compiler has built.
pub struct Cache<'c> {
    catalogue: &'c Catalogue,
    folder: PathBuf,
}

/// One validator's files.
struct Slot {
    name: String,
    binary: PathBuf,
    /// A hash of all that went into the binary, then the path of each file that did.
    stamp: PathBuf,
    options: String,
}

impl<'c> Cache<'c> {
    /// Touches no file.
    pub fn new(catalogue: &'c Catalogue) -> Result<Self, Error> {
        let folder = cache_folder()?.join(format!("validators-{VERSION}"));
        Ok(Self { catalogue, folder })
    }

    /// Whether [`binary`](Self::binary) would answer at once.
    pub fn has(&self, target: &Target) -> bool {
        self.slot(target).is_ok_and(|slot| slot.is_fresh())
    }

    /// The path of a schema's validator, built if need be.
    pub fn binary(&self, target: &Target) -> Result<PathBuf, Error> {
        let slot = self.slot(target)?;
        if !slot.is_fresh() {
            let config = match target {
                Target::Listed(entry) => self.catalogue.config(&entry.name)?,
                Target::File(path) => Config::new(path).name(&slot.name),
            };
            let _lock = self.lock()?;
            // Whoever held the lock may have been building the same.
            if !slot.is_fresh() {
                self.build(target, &slot, config)?;
            }
        }
        Ok(slot.binary)
    }

    fn slot(&self, target: &Target) -> Result<Slot, Error> {
        let name = target.crate_name()?;
        let file = format!("{name}{}", env::consts::EXE_SUFFIX);
        Ok(Slot {
            binary: self.folder.join("bin").join(file),
            stamp: self.folder.join("stamps").join(&name),
            options: match target {
                Target::Listed(entry) => format!("{entry:?}"),
                // Interfaced schemas are looked for there.
                Target::File(_) => format!("{:?}", search_path()),
            },
            name,
        })
    }

    /// The system releases it when the process ends, however it does.
    fn lock(&self) -> Result<File, Error> {
        let path = self.folder.join("lock");
        let opened = fs::create_dir_all(&self.folder).and_then(|()| File::create(&path));
        let file = opened.map_err(Error::io(&path))?;
        if FileExt::try_lock(&file).is_err() {
            eprintln!("waiting for another expressc to finish its build");
            FileExt::lock(&file).map_err(Error::io(&path))?;
        }
        Ok(file)
    }

    fn build(&self, target: &Target, slot: &Slot, config: Config) -> Result<(), Error> {
        let generated = config
            .runtime(Runtime::Path("../../runtime".into()))
            .generate()?;
        let (shown, inputs) = match target {
            // Its text is pinned, or is in this program.
            Target::Listed(entry) => (entry.name.clone(), Vec::new()),
            Target::File(path) => {
                eprint!("{}", generated.warnings());
                let absolute = |input: &PathBuf| input.canonicalize().map_err(Error::io(input));
                let inputs = generated.inputs().iter().map(absolute);
                (
                    path.display().to_string(),
                    inputs.collect::<Result<_, _>>()?,
                )
            }
        };
        // Taken before the long part, so that an edit meanwhile is noticed by the next run.
        let causes = slot.causes(&inputs);
        eprintln!("building the validator for {shown}; later runs find it in the cache");

        let crate_dir = self.folder.join("crates").join(&slot.name);
        unpack_runtime(&self.folder.join("runtime"))?;
        for (path, text) in generated.files() {
            files::write(&crate_dir.join(path), text)?;
        }
        let offline = self.catalogue.is_offline();
        // Offline, the versions that cargo has are the only ones to be had.
        match offline {
            true => _ = fs::remove_file(crate_dir.join("Cargo.lock")),
            false => files::write(&crate_dir.join("Cargo.lock"), TESTED_VERSIONS)?,
        }
        // Away from the user's folder, whose toolchain and flags are for their own project.
        let folder = &self.folder;
        let manifest = crate_dir.join("Cargo.toml");
        let (cargo, target_dir) = (Cargo { folder, offline }, folder.join("target"));
        let built = cargo.build(&manifest, &slot.name, &["cli"], &target_dir)?;
        files::replace(&slot.binary, |draft| fs::copy(&built, draft).map(drop))?;
        // They are ten times the size of the binary.
        cargo.clean(&manifest, &slot.name, &target_dir);
        let paths = inputs.iter().map(|path| path.display().to_string());
        let lines: Vec<_> = iter::once(slot.seal(&causes)).chain(paths).collect();
        files::write(&slot.stamp, lines.join("\n"))
    }
}

impl Slot {
    fn is_fresh(&self) -> bool {
        let stamp = fs::read_to_string(&self.stamp).unwrap_or_default();
        let mut lines = stamp.lines();
        let (seal, inputs) = (lines.next(), Vec::from_iter(lines.map(PathBuf::from)));
        seal == Some(&self.seal(&self.causes(&inputs)))
    }

    fn causes(&self, inputs: &[PathBuf]) -> String {
        // The generator and the runtime are in this program, so a new program may mean new ones.
        let generator = size_and_time(&env::current_exe().unwrap_or_default());
        let texts = inputs
            .iter()
            .map(|input| fs::read(input).ok().map(|text| hash(&text)));
        format!("{generator} {} {:?}", self.options, Vec::from_iter(texts))
    }

    fn seal(&self, causes: &str) -> String {
        let size = self.binary.metadata().ok().map(|file| file.len());
        hash(format!("{causes} {size:?}").as_bytes())
    }
}

/// A text that changes when the file does, made without reading the file.
pub fn size_and_time(path: &Path) -> String {
    let facts = path
        .metadata()
        .ok()
        .map(|file| (file.len(), file.modified().ok()));
    format!("{facts:?}")
}
