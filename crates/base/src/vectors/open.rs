//! Telling what a source is: a generator, a list or a file, and a file of which format.

use std::io::{self, Cursor};
use std::path::Path;

use super::binary::{iq, mat, npy, npz, sigmf, wav};
use super::captures::{coe, ila, mif, readmemh, signaltap, vcd, which_radix};
use super::error::{Result, advise, quote, refuse};
use super::format::extension;
use super::input::{Input, Stream};
use super::lines::Lines;
use super::message::message;
use super::options::Options;
use super::samples::{self, TwoParts};
use super::sheet::Sheet;
use super::source::{Notes, Source};
use super::text::sox;
use super::{generate, text, unsupported};
use crate::number::parse_complex;

/// A format: its names and extensions, how to tell it by its start, and how to open it.
struct Format<Start: ?Sized, Opened> {
    names: &'static [&'static str],
    starts: fn(&Start) -> bool,
    open: fn(Opened, &Options, &mut Notes) -> Result<Sheet>,
}

const BINARY: [Format<[u8], Input>; 5] = [
    Format { names: &["npy"], starts: npy::starts, open: npy::open },
    Format { names: &["npz"], starts: npz::starts, open: npz::open },
    Format { names: &["wav"], starts: wav::starts, open: wav::open },
    Format { names: &["mat"], starts: mat::starts, open: mat::open },
    Format {
        names: &["sigmf", "sigmf-meta", "sigmf-data"],
        starts: sigmf::starts,
        open: sigmf::open,
    },
];

const TEXT: [Format<Lines, Lines>; 8] = [
    Format { names: &["vcd"], starts: vcd::starts, open: vcd::open },
    Format { names: &["ila"], starts: ila::starts, open: ila::open },
    Format { names: &["signaltap"], starts: signaltap::starts, open: signaltap::open },
    Format { names: &["coe"], starts: coe::starts, open: coe::open },
    Format { names: &["mif"], starts: mif::starts, open: mif::open },
    Format { names: &["sox"], starts: sox::starts, open: sox::open },
    Format { names: &["hex", "mem"], starts: |_| false, open: readmemh::open },
    Format { names: &["text", "txt", "csv", "tsv", "json"], starts: |_| false, open: any_text },
];

/// What messages call a source.
pub(super) fn name(source: &str) -> String {
    match source {
        "-" => "standard input".into(),
        _ if is_list(source) || source.is_empty() => quote(source),
        _ => source.into(),
    }
}

/// Opens a source as it is given on the command line.
pub(super) fn argument(
    source: &str,
    options: &Options,
    notes: &mut Notes,
) -> Result<Box<dyn Source>> {
    let is_file = Path::new(source).is_file();
    if source == "-" {
        return stream(Box::new(io::stdin()), source, options, notes);
    } else if is_file && generate::yields_to_file(source) {
        notes.push(message!("this is read as a file, not as the generator of that name"));
    } else if let Some(samples) = generate::open(source, options)? {
        if is_file {
            notes.push(message!(
                "this is read as a generator; for the file, put ./ before its name"
            ));
        }
        if options.imag.is_some() {
            advise!("a generator makes both parts; `imag` goes with a file of real parts");
        } else if options.skip.is_some_and(|samples| samples > 0) {
            notes.push(message!("`skip` is for files and lists, so nothing of this was skipped"));
        }
        return Ok(samples);
    }
    let sheet = if is_list(source) {
        let lines = Lines::new(Box::new(Cursor::new(source.to_owned())))?;
        match options.radix {
            Some(_) => any_text(lines, options, notes)?,
            None => text::open(lines, options, notes)?,
        }
    } else if Path::new(source).try_exists()? {
        sheet(Input::file(Path::new(source))?, options, notes)?
    } else {
        match generate::nearest(source) {
            Some(name) => refuse!("no such file or generator; did you mean '{name}'?"),
            None if source.contains(['.', '/', '\\']) => refuse!("no such file"),
            None => refuse!("no such file, nor a list such as 1,2+3i, nor {}", generate::USAGE),
        }
    };
    with_both_parts(sheet, options, notes)
}

/// Opens a stream that goes by a name.
pub(super) fn stream(
    read: Stream,
    name: &str,
    options: &Options,
    notes: &mut Notes,
) -> Result<Box<dyn Source>> {
    let input = Input::stream(read, Path::new(name));
    with_both_parts(sheet(input, options, notes)?, options, notes)
}

fn with_both_parts(first: Sheet, options: &Options, notes: &mut Notes) -> Result<Box<dyn Source>> {
    let re = samples::from(first, options, notes)?;
    let Some(path) = &options.imag else { return Ok(re) };
    let (name, mut more) = (path.display().to_string(), Notes::default());
    let im = Input::file(path)
        .and_then(|input| sheet(input, options, &mut more))
        .and_then(|second| samples::from(second, options, &mut more));
    more.0.retain(|note| !notes.0.contains(note));
    notes.extend(TwoParts::about_second(more));
    let im = im.map_err(|error| error.in_file(&name))?;
    Ok(Box::new(TwoParts::new(re, im, Some(name), options.integers)?))
}

/// What the user says counts for most, then the file's first bytes, then its name. Raw I/Q may
/// begin with any bytes, so it goes by its name.
fn sheet(mut input: Input, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    let is_given = options.read_as.is_some();
    if let Some(name) = &options.read_as {
        input.kind = name.trim().trim_start_matches('.').to_lowercase();
    }
    let (kind, datatype) = (input.kind.clone(), iq::Datatype::named(&input.kind));
    let mut input = input.decompressed(datatype.is_some() || kind == "sigmf-data")?;
    if let Some(datatype) = datatype {
        return iq::open(input, datatype, options, notes);
    }
    let start = input.start()?;
    let binary = BINARY.iter().find(|format| format.names.contains(&&*kind));
    let text = TEXT.iter().find(|format| format.names.contains(&&*kind));

    if !is_given && kind != "sigmf-data" {
        unsupported::check_bytes(&start)?;
        if let Some(format) = BINARY.iter().find(|format| (format.starts)(&start)) {
            return (format.open)(input, options, notes);
        }
    }
    match (binary, text) {
        // Octave and MATLAB also save text under this name. Only version 4 has zeros instead.
        (Some(_), _) if kind == "mat" && !is_given && !mat::may_be_version_4(&start) => {}
        (Some(format), _) => return (format.open)(input, options, notes),
        (None, None) if is_given => {
            let names = BINARY.iter().map(|f| f.names[0]).chain(TEXT.iter().map(|f| f.names[0]));
            let names = names.collect::<Vec<_>>().join(", ");
            advise!("`read_as` takes {}, {}, not {}", names, iq::NAMES, quote(&kind));
        }
        _ => {}
    }
    let lines = Lines::new(input.read)?;
    unsupported::check_text(&lines)?;
    let by_start = TEXT.iter().find(|format| !is_given && (format.starts)(&lines));
    (by_start.or(text).map_or(any_text as _, |format| format.open))(lines, options, notes)
}

/// Text that may be words, or else is numbers.
fn any_text(lines: Lines, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    match which_radix::of(&lines, options, notes)? {
        Some(radix) => readmemh::open_in(radix, lines, options, notes),
        None => text::open(lines, options, notes),
    }
}

/// Whether the text was meant as a list of numbers, though it may have a typo in it.
fn is_list(source: &str) -> bool {
    let (text, path) = (source.trim(), Path::new(source));
    let suffix = extension(path);
    let named = suffix.len() > 1 && suffix.chars().all(char::is_alphabetic);
    let separated = text.contains([',', ';', '[', '(']);
    let nested = text.contains(['/', '\\']) && !separated;
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || "+-−.{".contains(c))
        || text.split_whitespace().next().is_some_and(|word| parse_complex(word).is_ok());
    (separated || numeric) && !named && !nested && !path.exists()
}
