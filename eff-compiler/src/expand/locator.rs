//! Lines and columns of a macro call's tokens.
//!
//! rustc counts a column from the start of its line each time that it is asked, so asking of every
//! token in one long, generated line takes quadratic time. Far to the right, a run of tokens shares
//! the location of its first.

use base::limits::EXACT_COLUMNS;
use base::source::Location;
use proc_macro2::Span;

/// A run holds at most one token for so many columns before it.
const COLUMNS_PER_TOKEN: usize = 16;

#[derive(Default)]
pub struct Locator {
    /// The location of the current run, and how many pending tokens will be left after it.
    run: Option<(Location, usize)>,
}

impl Locator {
    /// Called before each token, with the latest location. `pending` gives the span of each of the
    /// `count` tokens to come, from the last to the next.
    pub fn plan(&mut self, latest: Location, count: usize, pending: &dyn Fn(usize) -> Span) {
        // One token is located exactly between runs, so that they grow with the column.
        if let Some((_, left)) = self.run {
            self.run.take_if(|_| count <= left);
            return;
        }
        if latest.column as usize <= EXACT_COLUMNS {
            return;
        }
        let mut length = count.min(latest.column as usize / COLUMNS_PER_TOKEN);
        while length > 0 && pending(count - length).start().line != latest.line as usize {
            length /= 2;
        }
        // The last of them may be a group that goes on to another line.
        self.run = (length > 1).then_some((latest, count - length + 1));
    }

    pub fn is_exact(&self) -> bool {
        self.run.is_none()
    }

    pub fn locate(&self, span: Span) -> Location {
        if let Some((location, _)) = self.run {
            return location;
        }
        let start = span.start();
        Location { line: start.line as u32, column: start.column as u32 + 1 }
    }
}
