//! Reading a WAV file: one channel of it, or two as I and Q.
//!
//! `hound` interprets the format chunk. The other chunks are walked here, because it knows nothing
//! of the pad byte after an odd one, nor of the open length that a recorder writes into a pipe.

use std::io::{self, Read};

use hound::{SampleFormat, WavReader};

use super::words::{End, Kind, Word, Words};
use crate::vectors::element::Element;
use crate::vectors::error::{Result, count, refuse};
use crate::vectors::grid::Pick;
use crate::vectors::options::{Channel, Options};
use crate::vectors::source::{Notes, Samples};

/// Lengths that sox, arecord and ffmpeg write when they cannot come back to fill in the real one.
const OPEN_LENGTHS: [u64; 4] = [0x7fff_f000, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff];

pub(in crate::vectors) fn open<T: Element>(
    mut read: Box<dyn Read + Send>,
    size: Option<u64>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Samples<T>> {
    let (format, length) = find_data(&mut read)?;
    let Some((kind, word, channels)) = interpret(format) else {
        refuse!("this WAV file is compressed or damaged; export it as PCM or floating point");
    };
    let frame = word.bytes() * channels as u64;
    let end = match size {
        _ if OPEN_LENGTHS.contains(&length) => End::Open { frame: channels },
        Some(size) if size < length => {
            refuse!("the header claims {length} bytes of sound, but the file has only {size}")
        }
        _ if !length.is_multiple_of(frame) => refuse!("the sound ends in the middle of a sample"),
        _ => End::After(length / word.bytes()),
    };
    let has = count(channels, "channel");
    let pick = match options.channel {
        None if channels == 1 => Pick::One(0),
        None => refuse!("it has {has}; choose with --channel left, right, iq or a number"),
        Some(Channel::Iq) if channels == 2 => Pick::Pair(0, 1),
        Some(Channel::Iq) => refuse!("it has {has}, but --channel iq needs 2"),
        Some(Channel::Number(n)) if (1..=channels).contains(&n.into()) => Pick::One(n as usize - 1),
        Some(Channel::Number(n)) => refuse!("it has {has}, so --channel cannot be {n}"),
    };
    if kind == Kind::Pcm {
        let how = if T::INTEGER { "read as signed integers" } else { "scaled to ±1" };
        notes.push(format!("{}-bit PCM is {how}", 8 * word.bytes()));
    }
    Ok(pick.apply(Box::new(Words::new(read, word, end)), channels))
}

/// Reads up to the first sample. Returns the format chunk and the length of the sound in bytes.
fn find_data(read: &mut impl Read) -> Result<(Vec<u8>, u64)> {
    let mut riff = [0; 12];
    read.read_exact(&mut riff)?;
    if !riff.ends_with(b"WAVE") {
        refuse!("this is a RIFF file, but not a WAV file");
    }
    let mut format = Vec::new();
    loop {
        let (mut name, mut length) = ([0; 4], [0; 4]);
        read.read_exact(&mut name)?;
        read.read_exact(&mut length)?;
        let length = u64::from(u32::from_le_bytes(length));
        let mut chunk = read.by_ref().take(length.next_multiple_of(2));
        match &name {
            b"data" => return Ok((format, length)),
            b"fmt " => _ = chunk.by_ref().take(40).read_to_end(&mut format)?,
            _ => {}
        }
        io::copy(&mut chunk, &mut io::sink())?;
    }
}

/// The type of a sample and the number of channels.
fn interpret(mut format: Vec<u8>) -> Option<(Kind, Word, usize)> {
    let frame_bytes = u16::from_le_bytes(format.get(12..14)?.try_into().ok()?);
    // `hound` refuses the doubles that SciPy writes, though it takes PCM of any width.
    let float = format.starts_with(&[3, 0]);
    if float || format.starts_with(&[1, 0]) {
        format[0] = 1;
        format.truncate(16);
    }
    let length = (format.len() as u32).to_le_bytes();
    let silence = [b"RIFF\0\0\0\0WAVEfmt ", &length[..], &format, b"data\0\0\0\0"].concat();
    let spec = WavReader::new(&silence[..]).ok()?.spec();
    let float = float || spec.sample_format == SampleFormat::Float;
    let kind = if float { Kind::Float } else { Kind::Pcm };
    let word = Word::new(kind, (frame_bytes / spec.channels).into(), false)?;
    Some((kind, word, spec.channels.into()))
}
