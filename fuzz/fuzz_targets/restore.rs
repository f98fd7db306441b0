//! Feeds the checkpoint reader raw bytes, and good checkpoints with the input laid over them.
//!
//! `cargo fuzz run --sanitizer none restore`
#![no_main]

use std::sync::OnceLock;

use slar::{Axis, Boundary, Conservation, Error, Solver};

fn solver(vlasov: bool) -> Result<Solver, Error> {
    let (x, y) = (Axis::new(0.0, 6.0, 5, Boundary::Periodic)?, Axis::new(-4.0, 4.0, 6, Boundary::Zero)?);
    if !vlasov {
        return Ok(Solver::advection(x, y, |_, _, y| [y, 0.1]));
    }
    let mut solver = Solver::vlasov(x);
    solver.add_species(y, -1.0, 1.0)?;
    solver.set_conservation(Conservation::All)?;
    Ok(solver)
}

fn good_checkpoint(vlasov: bool) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let (mut solver, path) = (solver(vlasov)?, std::env::temp_dir().join(format!("slar-fuzz-{}", std::process::id())));
    solver.init(0, |x, v| (1.0 + 0.1 * x.cos()) * (-v * v).exp())?;
    solver.advance(0.2, 0.1)?;
    solver.save(&path)?;
    let bytes = std::fs::read(&path)?;
    std::fs::remove_file(path)?;
    Ok(bytes)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    static GOOD: OnceLock<[Vec<u8>; 2]> = OnceLock::new();
    let good = GOOD.get_or_init(|| [false, true].map(|vlasov| good_checkpoint(vlasov).expect("a good checkpoint")));
    let Some((&choice, edits)) = data.split_first() else { return };
    let mut solver = solver(choice % 2 == 1).expect("a solver");
    let _ = solver.restore_from(data);

    // Each edit is a word's index and its new value. A right checksum lets the reader see them.
    let mut bytes = good[usize::from(choice % 2)].clone();
    let end = bytes.len() - 8;
    for edit in edits.chunks_exact(9) {
        bytes[8 * usize::from(edit[0]) % end..][..8].copy_from_slice(&edit[1..]);
    }
    let checksum = u64::from(crc32fast::hash(&bytes[..end]));
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());
    if solver.restore_from(&bytes).is_ok() {
        let _ = (solver.rank(0), solver.evaluate(0, 1.0, 0.5), solver.step(0.1));
    }
});
