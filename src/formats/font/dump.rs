//! The bytes of a table that `write-fonts` has built.

use write_fonts::FontWrite;
use write_fonts::validate::Validate;

use crate::base::error::{Error, Result};

pub(super) fn dump<T: FontWrite + Validate>(table: &T) -> Result<Vec<u8>> {
    write_fonts::dump_table(table)
        .map_err(|error| Error::Unsupported(format!("a table cannot be written: {error}")))
}
