//! A counterexample as Eff source.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::trial::{BOTTOM, Trial, reply};

impl Trial {
    /// The parameters that were looked at, and the events of each side.
    #[inline]
    pub(super) fn counterexample(&self, sides: &[Vec<String>; 2]) -> String {
        let mut text = String::new();
        for place in self.decisions.iter().map(|decision| &decision.place) {
            if !place.contains(['/', '?']) {
                text += &format!("    {place} = {}\n", self.source(place).unwrap_or_default());
            }
        }
        for (name, events) in ["left side ", "right side"].into_iter().zip(sides) {
            let told = events.iter().enumerate().map(|(index, event)| {
                match self.source(&reply(index, event)) {
                    Some(value) if value != "()" => format!("{event}, is given {value}"),
                    _ => event.clone(),
                }
            });
            text += &format!("  the {name} {}\n", told.collect::<Vec<_>>().join(", "));
        }
        text
    }

    /// The value at `place`, if it was looked at. Its form has a hole for each part: `«`, a letter
    /// for the kind of hole, what to write if the part was not looked at, and `»`.
    #[inline]
    fn source(&self, place: &str) -> Option<String> {
        let decision = self.decisions.iter().find(|decision| decision.place == place)?;
        let mut pieces = decision.form.trim_start_matches(BOTTOM).split('«');
        let mut text = pieces.next()?.to_owned();
        for (index, piece) in pieces.enumerate() {
            let (hole, after) = piece.split_once('»')?;
            let (kind, simplest) = hole.split_at(1);
            let part = format!("{place}/{index}");
            text = match (kind, self.cases(&part, simplest)) {
                ("v", _) => text + self.source(&part).as_deref().unwrap_or(simplest),
                ("f", Cases::One(body)) => format!("(fun _ -> {body})"),
                ("f", Cases::Several(arms)) => format!("(function {arms})"),
                (_, Cases::One(rest)) => format!("let _ = {text} in {rest}"),
                (_, Cases::Several(arms)) => format!("(match {text} with {arms})"),
            } + after;
        }
        Some(text)
    }

    /// What the function or continuation at `place` does with each argument that it was given.
    #[inline]
    fn cases(&self, place: &str, simplest: &str) -> Cases {
        let mut cases: Vec<(&str, String)> = Vec::new();
        for decision in &self.decisions {
            // A part is decided after its whole, so a longer path under a known key is no new key.
            if let Some(key) =
                decision.place.strip_prefix(place).and_then(|rest| rest.strip_prefix('='))
                && !cases.iter().any(|(known, _)| {
                    key.strip_prefix(known).is_some_and(|rest| rest.starts_with('/'))
                })
            {
                cases.extend(self.source(&decision.place).map(|body| (key, body)));
            }
        }
        let last = cases.pop().map_or_else(|| simplest.to_owned(), |(_, body)| body);
        cases.retain(|(_, body)| *body != last);
        if cases.is_empty() {
            return Cases::One(last);
        }
        let pattern = |key: &str| {
            ["<fun>", "<handler>", "<instance>", "<rust>"]
                .iter()
                .fold(key.to_owned(), |key, opaque| key.replace(opaque, "_"))
        };
        let arms: String =
            cases.iter().map(|(key, body)| format!("{} -> {body} | ", pattern(key))).collect();
        Cases::Several(format!("{arms}_ -> {last}"))
    }
}

enum Cases {
    /// The same for every argument.
    One(String),
    /// The arms of a `match`.
    Several(String),
}
