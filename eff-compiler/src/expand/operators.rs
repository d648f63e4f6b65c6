//! Groups Rust's punctuation into Eff's.
//!
//! Adjacent characters make one operator, but Rust marks as adjacent only those that it has read
//! itself. The body of a `macro_rules!` still has positions to go by. What `quote!` makes has none,
//! so there characters are joined wherever they could not be two operators.

use std::collections::HashSet;

use proc_macro2::{Punct, Spacing};

#[derive(Clone, Copy, PartialEq)]
enum Gap {
    None,
    Space,
    Unknown,
}

#[derive(Default)]
pub struct Operators {
    /// Those that have stood alone in parentheses, as where one is defined.
    named: HashSet<String>,
}

impl Operators {
    /// Cuts a run of punctuation where there is space in it.
    ///
    /// `is_alone` says that it is all that some parentheses hold, and `is_located` that positions
    /// may be asked for.
    pub fn split<'r>(
        &mut self,
        run: &'r [Punct],
        is_alone: bool,
        is_located: bool,
    ) -> Vec<&'r [Punct]> {
        let text: String = run.iter().map(Punct::as_char).collect();
        let gaps: Vec<_> = run.windows(2).map(|pair| gap(&pair[0], &pair[1], is_located)).collect();
        if is_alone && !gaps.contains(&Gap::Space) {
            self.named.insert(text);
            return vec![run];
        }
        // Where the signs that belong to the next term start, as in `a = - !r`.
        let mut signs = text.len();
        while let Some(sign) =
            ["!", "-", "-.", "~", "?"].iter().find(|it| text[..signs].ends_with(**it))
        {
            signs -= sign.len();
        }
        let (mut parts, mut start) = (Vec::new(), 0);
        for (at, gap) in (1..).zip(gaps) {
            let is_named = || {
                (at + 1..=text.len())
                    .take(LONGEST)
                    .any(|end| self.named.contains(&text[start..end]))
            };
            let is_cut = match gap {
                Gap::None => false,
                Gap::Space => true,
                Gap::Unknown => (at >= signs || text == "=|") && !is_named(),
            };
            if is_cut {
                parts.push(&run[start..at]);
                start = at;
            }
        }
        parts.push(&run[start..]);
        parts
    }
}

/// How far ahead the rest of a named operator is looked for.
const LONGEST: usize = 8;

fn gap(left: &Punct, right: &Punct, is_located: bool) -> Gap {
    // These pairs can mean nothing else.
    let is_fixed = matches!(
        (left.as_char(), right.as_char()),
        (':', '=') | (';', ';') | ('+' | '-' | '*' | '/', '.')
    );
    if is_fixed || left.spacing() == Spacing::Joint {
        Gap::None
    } else if !is_located || left.span().start() == right.span().start() {
        let is_separator = |punct: &Punct| matches!(punct.as_char(), ',' | ';');
        if is_separator(left) || is_separator(right) { Gap::Space } else { Gap::Unknown }
    } else if left.span().end() == right.span().start() {
        Gap::None
    } else {
        Gap::Space
    }
}
