//! The comment in which ModelSim and Questa declare how a memory file is written:
//! `// format=mti addressradix=h dataradix=d version=1.0 wordsperline=4`.
//!
//! In the format `mti`, a line may start with the address of its first word, as in `1c: 10 20`.

use super::first_words::TopRow;
use crate::vectors::error::{Result, quote};
use crate::vectors::lines::{Line, Lines};
use crate::vectors::options::Options;
use crate::vectors::radix::Radix;

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// `None` for `dataradix=s` (symbolic), where the radix depends on the memory's type.
    pub data: Option<Radix>,
    pub addresses: Radix,
}

fn setting(line: &Line, key: &str) -> Option<String> {
    let comment = line.start().strip_prefix("//")?.to_lowercase();
    let mut settings = comment.split_whitespace().filter_map(|word| word.split_once('='));
    settings.find(|setting| setting.0 == key).map(|setting| setting.1.into())
}

/// What a file declares, if it has this comment. `Options::radix` overrides the radix of its words.
pub(super) fn header(lines: &Lines, options: &Options) -> Result<Option<Header>> {
    let Some((line, data)) = lines.top().find_map(|line| Some((line, setting(line, "dataradix")?)))
    else {
        return Ok(None);
    };
    let radix = |key: &str, name: &str| match name {
        "b" => Ok(Radix::Bin),
        "o" => Ok(Radix::Oct),
        "d" | "u" => Ok(Radix::Dec),
        "h" => Ok(Radix::Hex),
        _ => name.parse().map_err(|_| {
            let found = quote(&format!("{key}={name}"));
            line.error(format!("{found} cannot be read; save the memory again with -{key} hex"))
        }),
    };
    let data = match (options.radix, data.as_str()) {
        (Some(given), _) => Some(given),
        (None, "s" | "symbolic") => setting(line, "format").and_then(|name| name.parse().ok()),
        (None, name) => Some(radix("dataradix", name)?),
    };
    let addresses = setting(line, "addressradix").unwrap_or("h".into());
    Ok(Some(Header { data, addresses: radix("addressradix", &addresses)? }))
}

/// The address in a token such as `1c:`.
pub(super) fn address(token: &str) -> Option<&str> {
    token.strip_suffix(':')
}

pub(super) fn remove_addresses(rows: &mut Vec<TopRow>) {
    rows.iter_mut().for_each(|row| row.words.retain(|word| address(word).is_none()));
    rows.retain(|row| !row.words.is_empty());
}
