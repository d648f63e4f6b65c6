//! How the world outside reaches the compiler: its files, and the build around a macro call.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use base::limits;

pub trait Loader: Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The one name of a file that several paths may reach.
    fn canonical(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// Whether the last part of the path is a symbolic link.
    fn is_link(&self, _: &Path) -> bool {
        false
    }

    /// The value of an environment variable.
    fn variable(&self, _: &str) -> Option<String> {
        None
    }

    /// How many times the crate that is being compiled has asked this of a key before.
    fn count(&self, _: u64) -> usize {
        0
    }

    /// Whether the call is expanded for rust-analyzer, and not to be compiled.
    fn is_editor(&self) -> bool {
        false
    }
}

/// The file system.
#[derive(Clone, Copy)]
pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // One byte past the limit is enough to refuse the file, even an endless one.
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limits::BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// A loader that finds no file.
#[derive(Clone, Copy)]
pub struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}
