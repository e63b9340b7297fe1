//! Formats that are recognised but not read, each with the way to convert it.

use super::error::{Result, advise, refuse};
use super::lines::Lines;

/// Refuses a binary format by the first bytes of a file.
pub(super) fn check_bytes(start: &[u8]) -> Result<()> {
    const FST: &str = "an FST waveform; convert it to VCD with GTKWave's fst2vcd";
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the samples as .csv"),
        (b"\x1f\x8b", "compressed with gzip twice; pipe it in through zcat"),
        (b"\xfd7zXZ\0", "compressed with xz; unpack it, or pipe it in through xzcat"),
        (b"Octave-1-", "in Octave's own binary format; save it with save -v7"),
        (b"\x89HDF", "an HDF5 file; save the samples as .npy, or from Octave with save -v7"),
        (b"fLaC", "a FLAC file; convert it to .wav"),
        (b"GHDLwave\n", "a GHW waveform; run GHDL again with --vcd=FILE in place of --wave=FILE"),
        // A block of type 0 and 329 bytes.
        (b"\0\0\0\0\0\0\0\x01\x49", FST),
    ];
    // A compressed FST file is a block of type 254: two lengths of 8 bytes, then a gzip stream.
    if start.starts_with(b"\xfe\0") && start.get(17..19) == Some(b"\x1f\x8b") {
        refuse!("this is {FST}");
    }
    match SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        Some((_, what)) => refuse!("this is {what}"),
        None => Ok(()),
    }
}

/// Refuses Intel HEX, whose records are `:`, a count of data bytes, and five more bytes than that.
pub(super) fn check_text(lines: &Lines) -> Result<()> {
    let is_record = |digits: &str| {
        let count = digits.get(..2).and_then(|count| usize::from_str_radix(count, 16).ok());
        count.is_some_and(|count| digits.len() == 2 * (count + 5))
            && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    };
    if lines.top().find_map(|line| line.start().strip_prefix(':')).is_some_and(is_record) {
        advise!(
            "this is Intel HEX; save it from Quartus as .mif, or convert it with 'objcopy -I ihex \
             -O binary IN OUT' and give the type of its words with `read_as`, such as ri16_le"
        );
    }
    Ok(())
}
