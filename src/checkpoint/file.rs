//! Opening files, and replacing them atomically.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, ensure};
use crate::ffi::system::copy_access_list;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
/// Names to try for the new file, since killed runs leave theirs behind.
const MOST_ATTEMPTS: usize = 100_000;
const BUFFER_BYTES: usize = 32 << 10;

/// The mode of a file that is new, before the umask.
const EVERYONE_READS_AND_WRITES: u32 = 0o666;
const OWNER_READS_AND_WRITES: u32 = 0o600;
const GROUP_RIGHTS: u32 = 0o070;
const OTHERS_RIGHTS: u32 = 0o007;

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
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// The file that is to be replaced, if there is one. A rename needs only the right to write to the folder, so the
/// file's own protection is checked here. A file that nobody may write is kept from root too.
fn open_writable(path: &Path) -> io::Result<Option<File>> {
    match check_regular(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is write-protected")),
        Ok(_) => File::options().write(true).open(path).map(Some),
    }
}

/// Gives `new` the owner, group and permissions of `old`, as far as the user may and the file system has them.
fn inherit_access(old: &File, new: &File) -> io::Result<()> {
    let metadata = old.metadata()?;
    let _ = fchown(new, None, Some(metadata.gid()));
    copy_access_list(old, new);
    let mut mode = metadata.mode();
    if new.metadata()?.gid() != metadata.gid() {
        // The user is not in the old group. The new one must not gain its rights.
        mode = (mode & !GROUP_RIGHTS) | ((mode & OTHERS_RIGHTS) << GROUP_RIGHTS.trailing_zeros());
    }
    let _ = new.set_permissions(fs::Permissions::from_mode(mode));
    let _ = fchown(new, Some(metadata.uid()), None);
    Ok(())
}

fn create_beside(folder: &Path, mode: u32) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let path = folder.join(format!("slar-{}-{attempt}.partial", std::process::id()));
        match File::options().write(true).create_new(true).mode(mode).open(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && attempt < MOST_ATTEMPTS => attempt += 1,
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
        let old = open_writable(&target)?;
        let mode = if old.is_some() { OWNER_READS_AND_WRITES } else { EVERYONE_READS_AND_WRITES };
        let (partial, file) = create_beside(folder, mode)?;
        let finish = || {
            if let Some(old) = old {
                inherit_access(&old, &file)?;
            }
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, &file);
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
