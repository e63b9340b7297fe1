//! The options that settle how vectors are read. Each has a twin for the observed outputs alone.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use fft_circuit::vectors::Options;

use super::command_line::CommandLine;

const HEADING: &str = "Reading vectors";
const TWINS_HEADING: &str =
    "Reading the observed outputs alone (the value none lifts a shared option)";

/// As a twin's value, this lifts the shared option from the observed outputs.
const NONE: &str = "none";

struct Setting {
    name: &'static str,
    /// What its value is called in the help. A flag has none.
    value: Option<&'static str>,
    help: &'static str,
    apply: fn(Options, &str) -> anyhow::Result<Options>,
}

static SETTINGS: [Setting; 13] = [
    Setting {
        name: "pad",
        value: None,
        help: "Fill a short last vector with zeros",
        apply: |options, _| Ok(options.pad(true)),
    },
    Setting {
        name: "column",
        value: Some("NAME"),
        help: "The column, signal or array that holds the samples, by name or from 1; or two, as RE,IM",
        apply: |options, name| Ok(options.column(name)),
    },
    Setting {
        name: "rows",
        value: Some("samples|vectors|joined"),
        help: "Whether each row is one of the samples, one of the vectors, or joined to the next",
        apply: |options, layout| Ok(options.layout(layout.parse()?)),
    },
    Setting {
        name: "decimal",
        value: Some("point|comma"),
        help: "The decimal mark",
        apply: |options, mark| Ok(options.decimal(mark.parse()?)),
    },
    Setting {
        name: "channel",
        value: Some("left|right|N|iq"),
        help: "The channel of a WAV, sox or SigMF file; iq makes two into one complex signal",
        apply: |options, channel| Ok(options.channel(channel.parse()?)),
    },
    Setting {
        name: "radix",
        value: Some("hex|bin|dec"),
        help: "How words are written, whatever the file is called",
        apply: |options, radix| Ok(options.radix(radix.parse()?)),
    },
    Setting {
        name: "word",
        value: Some("FORMAT"),
        help: "The file holds raw words of this format, such as q1.15, int16, uint12 or f32",
        apply: |options, format| Ok(options.word(format.parse()?)),
    },
    Setting {
        name: "packed",
        value: Some("re,im|im,re"),
        help: "A word holds both parts, the first named in its high half",
        apply: |options, order| Ok(options.packed(order.parse()?)),
    },
    Setting {
        name: "valid",
        value: Some("NAME"),
        help: "Keep the rows, or the clock edges, on which this column or signal is 1; or two, as VALID,READY",
        apply: |options, name| Ok(options.valid(name)),
    },
    Setting {
        name: "clock",
        value: Some("NAME"),
        help: "In a VCD file, the signal on whose rising edges to sample",
        apply: |options, name| Ok(options.clock(name)),
    },
    Setting {
        name: "imag",
        value: Some("FILE"),
        help: "A second file that holds the imaginary parts of the input",
        apply: |options, path| Ok(options.imag(path)),
    },
    Setting {
        name: "skip",
        value: Some("N"),
        help: "Drop the first N samples",
        apply: |options, samples| Ok(options.skip(samples.parse()?)),
    },
    Setting {
        name: "read-as",
        value: Some("FORMAT"),
        help: "The format, where neither name nor contents tell it: cf32, cs16, vcd, hex, …",
        apply: |options, format| Ok(options.read_as(format)),
    },
];

/// The settings that were given, each with its value. With `TWINS`, those that start `--observed-`.
#[derive(Default)]
pub(crate) struct Given<const TWINS: bool>(Vec<(&'static Setting, String)>);

impl Setting {
    fn name(&self, is_twin: bool) -> String {
        format!("{}{}", if is_twin { "observed-" } else { "" }, self.name)
    }

    fn arg(&'static self, is_twin: bool) -> Arg {
        let arg = Arg::new(self.name(is_twin)).long(self.name(is_twin));
        let arg = match is_twin {
            true => arg.help_heading(TWINS_HEADING).help(format!("As --{}", self.name)),
            false => arg.help_heading(HEADING).help(self.help),
        };
        let check = |text: &str| match text {
            NONE => Ok(text.to_owned()),
            _ => (self.apply)(Options::new(1), text).map(|_| text.to_owned()),
        };
        match self.value {
            Some(value) => arg.value_name(value).value_parser(check),
            None => arg.action(ArgAction::SetTrue),
        }
    }

    fn given(
        &'static self,
        matches: &ArgMatches,
        is_twin: bool,
    ) -> Option<(&'static Self, String)> {
        let value = match self.value {
            Some(_) => matches.get_one::<String>(&self.name(is_twin)).cloned(),
            None => matches.get_flag(&self.name(is_twin)).then(String::new),
        };
        Some((self, value?))
    }
}

impl<const TWINS: bool> Given<TWINS> {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(setting, _)| setting.name == name)
    }

    /// Applies them, but for those that a twin overrides. The reader's messages then name these flags.
    pub(crate) fn apply(
        &self,
        options: Options,
        is_overridden: &dyn Fn(&str) -> bool,
    ) -> anyhow::Result<Options> {
        // A column may really be called that.
        let is_lifted = |name: &str, value: &str| value == NONE && (TWINS || name == "packed");
        let mut given = self.0.iter().filter(|(setting, value)| {
            !is_overridden(setting.name) && !is_lifted(setting.name, value)
        });
        let options = options.spelling(flag::<TWINS>);
        given.try_fold(options, |options, (setting, value)| (setting.apply)(options, value))
    }

    /// Adds them to a command that is printed to be run.
    pub(crate) fn add_to(&self, line: CommandLine) -> CommandLine {
        self.0.iter().fold(line, |line, (setting, value)| match setting.value {
            Some(_) => line.option(&setting.name(TWINS), value),
            None => line.flag(&setting.name(TWINS), true),
        })
    }
}

/// An option that a message names, as a flag. With `TWINS`, as its twin if it has one.
pub(crate) fn flag<const TWINS: bool>(name: &str, value: Option<&str>) -> String {
    let name = name.replace('_', "-");
    let setting = SETTINGS.iter().find(|setting| setting.name == name);
    let name = setting.map_or(name, |setting| setting.name(TWINS));
    value.map_or_else(|| format!("--{name}"), |value| format!("--{name} {value}"))
}

impl<const TWINS: bool> Args for Given<TWINS> {
    fn augment_args(command: Command) -> Command {
        command.args(SETTINGS.iter().map(|setting| setting.arg(TWINS)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const TWINS: bool> FromArgMatches for Given<TWINS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(SETTINGS.iter().filter_map(|setting| setting.given(matches, TWINS)).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}
