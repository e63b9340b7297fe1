//! Numbers as text: what people type, what files keep, and what people like to read.

mod parse;
mod print;
mod value;

pub use parse::{NumberError, parse_complex, parse_integer};
pub use print::{exact, exact_real, tidy, tidy_within};
pub use value::Number;
