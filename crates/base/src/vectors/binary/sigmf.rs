//! Reading a SigMF recording: raw samples in `.sigmf-data`, and what they are in `.sigmf-meta`.
//! A `.sigmf` file is a tar archive of the two.

use std::io::{self, Read};
use std::path::Path;

use serde::Deserialize;

use super::archive::{Bytes, load};
use super::iq::{self, Datatype};
use crate::vectors::error::{Error, Result, advise, quote, refuse};
use crate::vectors::input::Input;
use crate::vectors::options::Options;
use crate::vectors::radix::{Radix, unsigned};
use crate::vectors::sheet::Sheet;
use crate::vectors::source::Notes;

#[derive(Deserialize)]
struct Meta {
    global: Global,
    #[serde(default)]
    captures: Vec<Capture>,
}

#[derive(Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    rate: Option<f64>,
    #[serde(rename = "core:num_channels")]
    channels: Option<std::num::NonZeroU16>,
    /// The file of samples, where it has another name.
    #[serde(rename = "core:dataset")]
    dataset: Option<String>,
    #[serde(rename = "core:trailing_bytes", default)]
    trailing_bytes: u64,
}

#[derive(Deserialize)]
struct Capture {
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: u64,
}

impl Meta {
    /// The name in `core:dataset`. Any folders are dropped, since the file must be beside this one.
    fn dataset(&self) -> Result<Option<&str>> {
        let Some(given) = self.global.dataset.as_deref().filter(|name| !name.is_empty()) else {
            return Ok(None);
        };
        match Path::new(file_name(given)).file_name().and_then(|name| name.to_str()) {
            None => refuse!("core:dataset is {}, which is not a file name", quote(given)),
            name => Ok(name),
        }
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Whether this is a tar archive, of POSIX's kind or of GNU's.
pub(in crate::vectors) fn starts(bytes: &[u8]) -> bool {
    let mark = bytes.get(257..).unwrap_or_default();
    mark.starts_with(b"ustar\0") || mark.starts_with(b"ustar  \0")
}

pub(in crate::vectors) fn open(
    mut input: Input,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    let (meta, mut data) = match (input.kind.clone().as_str(), input.path.clone()) {
        ("sigmf-data", Some(path)) => {
            (parse(&load(beside(&path.with_extension("sigmf-meta"))?.read)?)?, input)
        }
        (kind, _) if kind == "sigmf" || starts(&input.start()?) => unpack(&load(input.read)?)?,
        (_, Some(path)) => {
            let meta = parse(&load(input.read)?)?;
            let data = match meta.dataset()? {
                Some(name) => path.with_file_name(name),
                None => path.with_extension("sigmf-data"),
            };
            (meta, beside(&data)?)
        }
        (_, None) => advise!("a SigMF recording is two files; name one, or pass `read_as=cf32`"),
    };
    let Meta { global, captures } = meta;
    let Some(datatype) = Datatype::named(&global.datatype) else {
        refuse!("{} is no SigMF datatype", quote(&global.datatype));
    };
    if captures.iter().skip(1).any(|capture| capture.header_bytes > 0) {
        refuse!("it has headers among its samples; convert it to a conforming dataset");
    } else if global.trailing_bytes > 0 && data.size.is_none() {
        refuse!("core:trailing_bytes needs a dataset of known length; unpack it to a file");
    } else if captures.len() > 1 {
        notes.push(format!("joined its {} captures end to end", captures.len()));
    }
    let header = captures.first().map_or(0, |capture| capture.header_bytes);
    io::copy(&mut data.read.by_ref().take(header), &mut io::sink())?;
    data.size =
        data.size.map(|size| size.saturating_sub(header.saturating_add(global.trailing_bytes)));
    let channels = global.channels.map_or(1, |channels| channels.get().into());
    Ok(Sheet { rate: global.rate, ..iq::open_channels(data, datatype, channels, options, notes)? })
}

/// The other file of a recording, which may have been compressed since it was named.
fn beside(path: &Path) -> Result<Input> {
    let mut compressed = path.as_os_str().to_owned();
    compressed.push(".gz");
    let compressed = Path::new(&compressed);
    let path = if !path.exists() && compressed.exists() { compressed } else { path };
    let input = Input::file(path).and_then(|input| input.decompressed(true));
    input.map_err(|error| error.in_file(&path.display().to_string()))
}

fn parse(json: &[u8]) -> Result<Meta> {
    let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
    serde_json::from_slice(json)
        .map_err(|error| Error::new(format!("this is no SigMF metadata: {error}")))
}

/// The only recording in an archive.
fn unpack(tar: &Bytes) -> Result<(Meta, Input)> {
    let files = members(tar)?;
    let is_meta = |name: &str| name.ends_with(".sigmf-meta");
    let is_data = |name: &str| name.ends_with(".sigmf-data");
    let meta = parse(&only_member(&files, ".sigmf-meta file", is_meta)?)?;
    let names = || files.iter().map(|(name, _)| name.as_str());
    // A program that packs a recording may rename its dataset and leave `core:dataset` as it was.
    let data = match meta.dataset()? {
        Some(named) if names().any(|name| name == named) || !names().any(is_data) => {
            only_member(&files, &format!("{} (core:dataset)", quote(named)), |name| name == named)?
        }
        _ => only_member(&files, ".sigmf-data file", is_data)?,
    };
    let size = Some(data.len() as u64);
    let mut input = Input::stream(data.stream(), Path::new(""));
    input.size = size;
    Ok((meta, input))
}

/// The one file whose name is wanted. `what` describes it in an error.
fn only_member(
    files: &[(String, Bytes)],
    what: &str,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Bytes> {
    let mut wanted = files.iter().filter(|(name, _)| is_wanted(name));
    match (wanted.next(), wanted.next()) {
        (Some((_, bytes)), None) => Ok(bytes.clone()),
        (None, _) => refuse!("this tar archive has no {what}; unpack it with tar"),
        _ => refuse!("this tar archive has more than one {what}; unpack it with tar"),
    }
}

/// The files of a tar archive, named without their folders. Each file is a header of 512 bytes
/// with its name and length, followed by its contents, padded to a multiple of 512.
fn members(tar: &Bytes) -> Result<Vec<(String, Bytes)>> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_matches(['\0', ' ']).to_owned();
    let (mut files, mut at, mut long_name) = (Vec::new(), 0, None);
    while at < tar.len() as u64 && tar[at as usize] != 0 {
        let header = tar.part(at, 512)?;
        let Some(len) = unsigned(&text(&header[124..136]), Radix::Oct) else {
            refuse!("it is no tar archive, as a .sigmf file is");
        };
        let file = tar.part(at + 512, len)?;
        match header[156] {
            // A name of over 100 bytes comes first, alone or as a line among other attributes.
            b'L' => long_name = Some(text(&file)),
            b'x' => {
                let path = |line: &str| Some(line.split_once(" path=")?.1.to_owned());
                long_name = text(&file).lines().find_map(path);
            }
            _ => {
                let path = long_name.take().unwrap_or_else(|| text(&header[..100]));
                // macOS adds a `._NAME` with the attributes of each file.
                if !file_name(&path).starts_with("._") {
                    files.push((file_name(&path).to_owned(), file));
                }
            }
        }
        at += 512 + len.next_multiple_of(512);
    }
    Ok(files)
}
