//! Where results go: standard output, or a file that changes only once the result is complete.

mod declared;
mod destination;
mod draft;
mod overwrite;
mod spool;

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Context, Result};

pub(crate) use declared::{Declaration, all_are_closed, declare, on_stdout};
pub(crate) use destination::is_stdout;
use destination::{Destination, Identity};
use draft::Draft;
use overwrite::overwrite;
pub(crate) use spool::Spool;

/// Unbuffered. Nothing changes a file until [`commit`](Self::commit).
pub(crate) struct Output {
    /// What a failure could not do.
    task: String,
    sink: Sink,
}

enum Sink {
    /// Written as it comes.
    Stream(Stream),
    /// Written beside the file, and renamed over it at the end.
    Draft(Draft),
    /// Buffered, and at the end copied to a stream that could not seek.
    Delayed(Spool, Stream),
    /// Buffered, and at the end copied into a file that cannot be replaced.
    InPlace(Spool, File),
}

impl Output {
    pub(crate) fn stdout() -> Self {
        let stream = Stream::new(Path::new("-"), Box::new(io::stdout()));
        Self { task: "write to standard output".into(), sink: Sink::Stream(stream) }
    }

    /// No path, or `-`, is standard output.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_stdout(path)) else {
            return Ok(Self::stdout());
        };
        let task = format!("write '{}'", path.display());
        let sink = Sink::open(path).with_context(|| format!("cannot {task}"))?;
        Ok(Self { task, sink })
    }

    /// The same, for a format whose header is filled in at the end.
    pub(crate) fn seekable(self) -> Self {
        match self.sink {
            Sink::Stream(stream) => Self { sink: Sink::Delayed(Spool::new(), stream), ..self },
            _ => self,
        }
    }

    pub(crate) fn commit(self) -> Result<()> {
        let done = match self.sink {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::Draft(draft) => draft.commit(),
            Sink::Delayed(mut spool, mut stream) => copy(&mut spool, &mut stream),
            Sink::InPlace(mut spool, mut file) => overwrite(&mut spool, &mut file, Spool::new()),
        };
        Ok(done.map_err(|error| blame(&self.task, &error))?)
    }

    /// Commits results that belong together. Those that may still run out of space go first.
    pub(crate) fn commit_all(outputs: Vec<Self>) -> Result<()> {
        let (drafts, others): (Vec<Self>, Vec<Self>) =
            outputs.into_iter().partition(|output| matches!(output.sink, Sink::Draft(_)));
        others.into_iter().chain(drafts).try_for_each(Self::commit)
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stream(stream) => stream,
            Sink::Draft(draft) => &mut draft.file,
            Sink::Delayed(spool, _) | Sink::InPlace(spool, _) => spool,
        }
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        Ok(match Destination::of(path)? {
            Destination::Stream(writer) => Self::Stream(Stream::new(path, writer)),
            Destination::New(path) => Self::Draft(Draft::of_new(path)?),
            Destination::Shared(file) => Self::InPlace(Spool::new(), file),
            Destination::Existing(path, file) => match Draft::to_replace(path, &file) {
                Ok(draft) => Self::Draft(draft),
                Err(_) => Self::InPlace(Spool::new(), file),
            },
        })
    }
}

/// A pipe or a device. Once its reader has gone, it discards what it is given, so that the
/// command's other results are still written. If there are none, the write fails.
struct Stream {
    identity: Identity,
    writer: Box<dyn Write + Send>,
}

impl Stream {
    fn new(path: &Path, writer: Box<dyn Write + Send>) -> Self {
        Self { identity: Identity::of(path), writer }
    }

    fn attempt<T>(&mut self, action: impl Fn(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        match action(&mut self.writer) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                declared::close(&self.identity);
                if all_are_closed() {
                    return Err(error);
                }
                self.writer = Box::new(io::sink());
                action(&mut self.writer)
            }
            result => result,
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|writer| writer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|writer| writer.flush())
    }
}

fn copy(from: &mut Spool, to: &mut Stream) -> io::Result<()> {
    from.rewind()?;
    io::copy(from, to)?;
    to.flush()
}

fn blame(task: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {task}: {error}"))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes).map_err(|error| blame(&self.task, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush().map_err(|error| blame(&self.task, &error))
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let result = match &mut self.sink {
            Sink::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
            Sink::Draft(draft) => draft.file.seek(to),
            Sink::Delayed(spool, _) | Sink::InPlace(spool, _) => spool.seek(to),
        };
        result.map_err(|error| blame(&self.task, &error))
    }
}

/// Writes a whole result to a file, or with no path to standard output.
pub(crate) fn write(path: Option<&Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write_all(bytes.as_ref())?;
    output.commit()
}

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
