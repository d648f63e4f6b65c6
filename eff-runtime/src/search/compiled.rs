//! What a call's `explore` is made of.

use alloc::format;
use alloc::string::String;
use core::fmt::Debug;
use core::ops::Deref;

pub use super::orders::driver;
use super::path::{self, Telling};

/// Finds whether a type is `Debug` where it is used: if not, its method yields to [`Unshown`]'s.
pub struct Shown<'a, T: ?Sized>(pub &'a T);

pub struct Unshown;

impl<T: Debug + ?Sized> Shown<'_, T> {
    pub fn text(&self) -> String {
        format!("{:?}", self.0)
    }
}

impl Unshown {
    #[inline]
    pub fn text(&self) -> String {
        "_".into()
    }
}

impl<T: ?Sized> Deref for Shown<'_, T> {
    type Target = Unshown;

    fn deref(&self) -> &Unshown {
        &Unshown
    }
}

/// How the steps of one module read.
pub struct Wording<Ask, Reply> {
    pub ask: fn(&Ask) -> String,
    pub reply: fn(&Reply) -> String,
}

/// Has a fake answer an operation, as one step of the path.
pub fn serve<Ask, Reply, Error: Debug>(
    wording: &Wording<Ask, Reply>,
    ask: Ask,
    answer: impl FnOnce(Ask) -> Result<Reply, Error>,
) -> Result<Reply, Error> {
    let is_told = path::with(|path| Ok(path.telling != Telling::No)) == Some(true);
    let operation = if is_told { (wording.ask)(&ask) } else { String::new() };
    path::with(|path| {
        path.step()?;
        (path.answering, path.answering_since) = (Some(operation), path.taken);
        Ok(())
    });
    let answer = answer(ask);
    let outcome = is_told.then(|| match &answer {
        Ok(reply) => format!(" -> {}", (wording.reply)(reply)),
        Err(error) => format!(" fails with {error:?}"),
    });
    path::with(|path| {
        if let (Some(operation), Some(outcome)) = (path.answering.take(), outcome) {
            path.tell(operation + &outcome);
        }
        Ok(())
    });
    answer
}

#[inline]
pub fn call(operation: &str, arguments: &[String]) -> String {
    format!("{operation}({})", arguments.join(", "))
}
