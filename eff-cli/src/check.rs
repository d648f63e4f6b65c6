//! `eff check`.

use crate::failure::Failure;
use crate::input::Input;

pub fn check(_input: &Input) -> Result<(), Failure> {
    Ok(())
}
