//! The wording of type errors.

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::source::Span;
use base::typed::{Skeleton, TypeDef};

use super::Infer;
use super::store::{GROUNDS, INT, Mismatch, NAT, Node, Ty};

/// Writes types, with the same name for an unknown each time.
#[derive(Default)]
struct Printer {
    unknowns: Vec<Ty>,
    /// How many more parts the current type may show.
    room: usize,
}

/// How tightly a type must hold together where it stands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anywhere,
    BeforeArrow,
    Argument,
}

impl Printer {
    fn show(&mut self, infer: &mut Infer, ty: Ty) -> String {
        self.room = 40;
        self.part(infer, ty, Place::Anywhere)
    }

    fn part(&mut self, infer: &mut Infer, ty: Ty, place: Place) -> String {
        let ty = infer.store.find(ty);
        let Some(room) = self.room.checked_sub(1) else { return "...".into() };
        self.room = room;
        let skeleton = match &infer.store.nodes[ty] {
            Node::Open { class, .. } if class.numeric => return "int".into(),
            Node::Open { .. } => return self.unknown(ty),
            Node::Known(skeleton) => skeleton.clone(),
            Node::Link(_) | Node::Error => return "_".into(),
        };
        let mut all = |parts: &[Ty], place, between| {
            let shown = parts.iter().take(self.room + 1).map(|&part| self.part(infer, part, place));
            shown.collect_vec().join(between)
        };
        let (text, tightness) = match skeleton {
            Skeleton::Ground(_) => return GROUNDS[ty.0 as usize].0.into(),
            Skeleton::Param(_) => return self.unknown(ty),
            Skeleton::Tuple(parts) => (all(&parts, Place::Argument, " * "), Place::BeforeArrow),
            Skeleton::Named(head, arguments) => {
                let arguments = match arguments.len() {
                    0 => String::new(),
                    1 => all(&arguments, Place::Argument, "") + " ",
                    _ => format!("({}) ", all(&arguments, Place::Anywhere, ", ")),
                };
                return arguments + &infer.program.types[head].name;
            }
            Skeleton::Function(from, to) => {
                let from = all(&[from], Place::BeforeArrow, "");
                (format!("{from} -> {}", all(&[to], Place::Anywhere, "")), Place::Anywhere)
            }
            Skeleton::Handler(from, to) => {
                (all(&[from, to], Place::BeforeArrow, " => "), Place::Anywhere)
            }
        };
        if tightness < place { format!("({text})") } else { text }
    }

    fn unknown(&mut self, ty: Ty) -> String {
        let index = self.unknowns.iter().position(|&seen| seen == ty).unwrap_or_else(|| {
            self.unknowns.push(ty);
            self.unknowns.len() - 1
        });
        let letter = char::from(b'a' + (index % 26) as u8);
        if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
    }
}

impl Infer<'_> {
    pub(super) fn show(&mut self, ty: Ty) -> String {
        Printer::default().show(self, ty)
    }

    pub(super) fn is_compared(&mut self, ty: Ty) -> bool {
        let ty = self.store.find(ty);
        matches!(self.store.nodes[ty], Node::Open { class, .. } if class.compared && !class.numeric)
    }

    /// Makes two types the same, or reports why they differ.
    pub(super) fn expect(&mut self, span: Span, expected: Ty, found: Ty) {
        if let Some(error) = self.mismatch(span, expected, found) {
            self.report(error);
        }
    }

    /// Makes two types the same, or says why they differ.
    pub(super) fn mismatch(&mut self, span: Span, expected: Ty, found: Ty) -> Option<Diagnostic> {
        let mismatch = self.store.unify(expected, found).err().filter(|_| self.wants_errors())?;
        self.disputed.push((span, expected));
        let mut printer = Printer::default();
        Some(match mismatch {
            Mismatch::Different(left, right) => {
                let [expected, found] = both([expected, found], |ty| printer.show(self, ty));
                let [wanted, got] = both([left, right], |ty| printer.show(self, ty));
                let mut error = Diagnostic::error(
                    span,
                    format!("mismatched types: expected `{expected}`, found `{found}`"),
                );
                if wanted != expected || got != found {
                    error = error.note(
                        None,
                        format!("they differ where `{wanted}` is expected and `{got}` is found"),
                    );
                }
                self.explain_difference(error, left, right)
            }
            Mismatch::Infinite(unknown, whole) => {
                let [unknown, whole] = both([unknown, whole], |ty| printer.show(self, ty));
                let message =
                    format!("this needs an infinite type: `{unknown}` would have to be `{whole}`");
                let help = "look for a missing or extra argument; \
                            a type can contain itself only under a label";
                Diagnostic::error(span, message).help(help)
            }
            Mismatch::Incomparable(whole, part) => {
                let [shown, obstacle] = both([whole, part], |ty| printer.show(self, ty));
                let sort = match self.store.shape(part) {
                    Some(Skeleton::Function(..)) => "function",
                    Some(Skeleton::Handler(..)) => "handler",
                    _ => "Rust value",
                };
                let reason = match shown == obstacle {
                    true => format!("each is a {sort}"),
                    false => format!("they can hold a {sort}, of the type `{obstacle}`"),
                };
                Diagnostic::error(
                    span,
                    format!("cannot compare values of the type `{shown}`: {reason}"),
                )
            }
        })
    }

    fn explain_difference(&mut self, mut error: Diagnostic, expected: Ty, found: Ty) -> Diagnostic {
        if let (Some(left), Some(right)) = (self.store.head(expected), self.store.head(found))
            && self.program.types[left].name == self.program.types[right].name
        {
            for &(which, id) in &[("expected", left), ("found", right)] {
                let TypeDef { name, span, .. } = &self.program.types[id];
                error = match span.in_prelude() {
                    true => error.note(None, format!("the {which} `{name}` is the prelude's")),
                    false => error.note(*span, format!("the {which} `{name}` is declared here")),
                };
            }
        }
        let conversion = match (expected, found) {
            (INT, NAT) => "int_of_nat",
            (NAT, INT) => "nat_of_int",
            _ => return error,
        };
        let note = "each of the program's own functions works on one of the two, as use decides";
        error.note(None, note).help(format!("convert it with `{conversion}`"))
    }
}
