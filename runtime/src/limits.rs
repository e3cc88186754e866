//! Every limit of the runtime. `docs/reading.md` lists them for users.

/// Bytes in a model, after unzipping.
pub(crate) const MAX_FILE_BYTES: u64 = 16 << 30;
/// Bytes in one string or binary, as written.
pub(crate) const MAX_STRING_BYTES: usize = 256 << 20;
/// Lists and typed values inside one another.
pub(crate) const MAX_NESTING: usize = 64;
/// Different combinations of entities among a model's complex instances.
pub(crate) const MAX_COMBINATIONS: usize = 4096;
/// Calls, loop passes and aggregate elements in one evaluation, before the allowance below.
pub(crate) const BASE_STEPS: u64 = 20_000_000;
/// Further steps for each value in the model, since a rule may have to visit them all.
pub(crate) const STEPS_PER_VALUE: u64 = 200;
/// Values that one evaluation may hold at a time, before the model's own size is added.
pub(crate) const BASE_HEAP_WORDS: usize = 1 << 26;
/// The stack that recursion may use on the caller's thread, whose size is unknown.
pub(crate) const BORROWED_STACK: usize = 192 << 10;
/// The stack that recursion may use on a thread of ours.
pub(crate) const OWN_STACK: usize = 256 << 20;
