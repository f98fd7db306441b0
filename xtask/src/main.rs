//! `header` writes `include/slar.h` from the Rust source; `header --check` only compares.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

/// The files of the C interface, in the order of the header.
const SOURCES: [&str; 9] =
    ["constants", "types", "handle", "lifecycle", "vlasov", "settings", "state", "inspect", "checkpoint"];

fn header(check: bool) -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let builder = cbindgen::Builder::new().with_config(cbindgen::Config::from_file(root.join("cbindgen.toml"))?);
    let builder =
        SOURCES.iter().fold(builder, |builder, name| builder.with_src(root.join(format!("src/ffi/{name}.rs"))));
    let mut text = Vec::new();
    builder.generate()?.write(&mut text);
    let path = root.join("include/slar.h");
    if !check {
        fs::write(path, text)?;
    } else if fs::read(path)? != text {
        return Err("include/slar.h is out of date; run `cargo run -p xtask -- header`".into());
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["header"] => header(false),
        ["header", "--check"] => header(true),
        _ => Err("usage: cargo run -p xtask -- header [--check]".into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
