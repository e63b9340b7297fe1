//! A buffer for bytes that cannot go to their destination yet.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use tempfile::SpooledTempFile;

/// Above this size, the bytes move to a temporary file.
const MAX_BYTES_IN_MEMORY: usize = 16 << 20;

/// A failed write names the temporary folder, which may be on another disk than the destination.
pub(crate) struct Spool {
    bytes: SpooledTempFile,
    folder: PathBuf,
}

impl Spool {
    /// One that uses the system's temporary folder.
    pub(crate) fn new() -> Self {
        Self::in_folder(std::env::temp_dir())
    }

    pub(super) fn in_folder(folder: PathBuf) -> Self {
        Self { bytes: tempfile::spooled_tempfile_in(MAX_BYTES_IN_MEMORY, &folder), folder }
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes).map_err(|error| {
            let folder = self.folder.display();
            io::Error::new(error.kind(), format!("its temporary copy in '{folder}': {error}"))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.bytes.flush()
    }
}

impl Read for Spool {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(bytes)
    }
}

impl Seek for Spool {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}
