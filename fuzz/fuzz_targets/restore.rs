//! Feeds the checkpoint reader raw bytes, and good checkpoints with the input laid over them.
//!
//! `cargo fuzz run --sanitizer none restore`
#![no_main]

mod handles;

use handles::{ERROR_CHECKPOINT, ERROR_INTERNAL, Handle, KINDS, OK};

const WORD: usize = 8;
/// An edit is a word's index in two bytes, and its new value.
const EDIT: usize = 2 + WORD;

thread_local! {
    /// Each kind of solver, with a good checkpoint of it.
    static SOLVERS: Vec<(Handle, Vec<u8>)> = (0..KINDS)
        .map(Handle::new)
        .map(|solver| {
            let good = solver.save();
            (solver, good)
        })
        .collect();
}

/// `good` after the edits, with a right checksum, which lets the reader see them.
fn edited(good: &[u8], edits: &[u8]) -> Vec<u8> {
    let (mut bytes, end) = (good.to_vec(), good.len() - WORD);
    for edit in edits.chunks_exact(EDIT) {
        let word = usize::from(u16::from_le_bytes([edit[0], edit[1]]));
        bytes[WORD * word % end..][..WORD].copy_from_slice(&edit[2..]);
    }
    let checksum = u64::from(crc32fast::hash(&bytes[..end]));
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

/// The bytes are refused and change nothing, or else the solver steps or fails cleanly. A panic is `ERROR_INTERNAL`.
fn try_bytes(solver: &Handle, good: &[u8], bytes: &[u8]) {
    assert_eq!(solver.restore(good), OK);
    let status = solver.restore(bytes);
    if status != OK {
        assert_eq!(status, ERROR_CHECKPOINT);
        assert!(solver.save() == good);
        return;
    }
    let restored = solver.save();
    assert!(!solver.read().contains(&ERROR_INTERNAL));
    let status = solver.step();
    assert_ne!(status, ERROR_INTERNAL);
    assert!(status == OK || solver.save() == restored);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, edits)) = data.split_first() else { return };
    SOLVERS.with(|solvers| {
        let (solver, good) = &solvers[usize::from(choice) % KINDS];
        try_bytes(solver, good, data);
        try_bytes(solver, good, &edited(good, edits));
    });
});
