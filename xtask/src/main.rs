//! Writes the C header, the Fortran interfaces and the ABI record from the entry points in `src/ffi`.
//!
//! `cargo run -p xtask -- generate` writes them; with `--check` it only compares. Two things are not in the
//! Rust source: the shapes of arrays, in `xtask/arrays.toml`, and the Fortran that is written by hand, in
//! `xtask/fortran/`.

mod calls;
mod f77;
mod module;
mod ranks;
mod record;
mod routine;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const COMMAND: &str = "cargo run -p xtask -- generate";

/// These files of `src/ffi` come first in the header. Any other with an entry point follows, by name.
const FIRST_SOURCES: [&str; 9] =
    ["constants", "types", "handle", "lifecycle", "vlasov", "settings", "state", "inspect", "checkpoint"];

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(relative)
}

fn read(file: &Path) -> Result<String> {
    fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()).into())
}

fn rust_files(folder: &str) -> Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(path(folder))?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rs"));
    files.sort();
    Ok(files)
}

fn c_sources() -> Result<Vec<PathBuf>> {
    let mut sources = FIRST_SOURCES.map(|name| path(&format!("src/ffi/{name}.rs"))).to_vec();
    for file in rust_files("src/ffi")? {
        if !sources.contains(&file) && read(&file)?.contains("extern \"C\" fn slar_") {
            sources.push(file);
        }
    }
    Ok(sources)
}

fn header(sources: &[PathBuf]) -> Result<String> {
    let builder = cbindgen::Builder::new().with_config(cbindgen::Config::from_file(path("cbindgen.toml"))?);
    let mut text = Vec::new();
    sources.iter().fold(builder, |builder, source| builder.with_src(source)).generate()?.write(&mut text);
    Ok(String::from_utf8(text)?)
}

/// The Rust source of the Fortran 77 entry points that are written by hand.
fn f77_by_hand() -> Result<String> {
    rust_files("src/ffi/f77")?.iter().filter(|file| !file.ends_with("forwarded.rs")).map(|file| read(file)).collect()
}

fn generate(check: bool) -> Result<()> {
    let update = |name: &str, text: &str| -> Result<()> {
        if read(&path(name)).is_ok_and(|present| present == text) {
            Ok(())
        } else if check {
            Err(format!("{name} is out of date; run `{COMMAND}`").into())
        } else {
            Ok(fs::write(path(name), text)?)
        }
    };
    let sources = c_sources()?;
    let header = header(&sources)?;
    update("include/slar.h", &header)?;

    let constants = calls::constants(&header)?;
    update("include/slar.inc", &f77::include_file(&constants))?;

    let shapes = read(&path("xtask/arrays.toml"))?.parse()?;
    let mut calls = Vec::new();
    for source in &sources {
        let file = source.file_stem().unwrap_or_default().to_string_lossy();
        calls.extend(calls::parse(&file, &read(source)?, &shapes)?);
    }
    for name in shapes.keys().filter(|name| calls.iter().all(|call| call.name != **name)) {
        eprintln!("warning: xtask/arrays.toml describes {name}, which is no entry point");
    }

    let by_hand = f77_by_hand()?;
    let forwarded = f77::forwarded(&calls, &by_hand)?;
    update("src/ffi/f77/forwarded.rs", &forwarded)?;
    let module = module::write(&calls, &constants)?;
    update("include/slar.f90", &module)?;

    let declarations = record::declarations(&header, &(by_hand + &forwarded), &module);
    update("abi/record.txt", &record::extend(&read(&path("abi/record.txt"))?, &declarations)?)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["generate" | "header"] => generate(false),
        ["generate" | "header", "--check"] => generate(true),
        _ => Err(format!("usage: {COMMAND} [--check]").into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
