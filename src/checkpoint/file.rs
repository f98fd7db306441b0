//! Opening files, and replacing them atomically.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, ensure};

/// Devices and pipes are refused: reading one can block, and a rename would replace it.
fn check_regular(path: &Path) -> io::Result<fs::Metadata> {
    let metadata = fs::metadata(path)?;
    if metadata.is_file() { Ok(metadata) } else { Err(io::Error::other("it is not a regular file")) }
}

pub(super) fn open(path: &Path) -> Result<BufReader<File>> {
    ensure!(!path.as_os_str().is_empty(), Argument, "path = \"\" is empty");
    let file = check_regular(path).and_then(|_| File::open(path));
    file.map(BufReader::new).map_err(|error| Error::Io(format!("path = {path:?} cannot be read: {error}")))
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn follow_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40).last().unwrap_or_default()
}

fn create_beside(folder: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let path = folder.join(format!("slar-{}-{attempt}.partial", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && attempt < 100_000 => attempt += 1,
            result => return Ok((path, result?)),
        }
    }
}

/// Writes a new file in the same folder, forces it to disk, and only then renames it over `path`.
pub(super) fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    ensure!(!path.as_os_str().is_empty(), Argument, "path = \"\" is empty");
    let target = follow_links(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let attempt = || {
        let old = match check_regular(&target) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let (partial, file) = create_beside(folder)?;
        let finish = || {
            if let Some(old) = old {
                // Some file systems have no permissions to keep.
                let _ = file.set_permissions(old.permissions());
            }
            let mut out = BufWriter::with_capacity(1 << 15, &file);
            write(&mut out)?;
            out.flush()?;
            file.sync_all()?;
            fs::rename(&partial, &target)
        };
        finish().inspect_err(|_| drop(fs::remove_file(&partial)))?;
        // The file is in place now. Not every file system can sync a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    attempt().map_err(|error: io::Error| Error::Io(format!("path = {path:?} cannot be written: {error}")))
}
