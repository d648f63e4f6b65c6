//! Types with unknowns, as messages show them.

use base::table::Table;
use base::typed::{Skeleton, TypeDef, TypeId};

use super::store::{Node, NodeId, Store};

/// Writes types, with the same name for an unknown each time.
pub struct Printer<'a> {
    store: &'a mut Store,
    types: &'a Table<TypeId, TypeDef>,
    unknowns: Vec<NodeId>,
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

impl<'a> Printer<'a> {
    pub fn new(store: &'a mut Store, types: &'a Table<TypeId, TypeDef>) -> Self {
        Self { store, types, unknowns: Vec::new(), room: 0 }
    }

    pub fn show(&mut self, ty: NodeId) -> String {
        self.room = 40;
        self.part(ty, Place::Anywhere)
    }

    fn part(&mut self, ty: NodeId, place: Place) -> String {
        let ty = self.store.find(ty);
        let Some(room) = self.room.checked_sub(1) else { return "...".into() };
        self.room = room;
        let skeleton = match &self.store.nodes[ty] {
            Node::Open { class, .. } if class.numeric => return "int".into(),
            Node::Open { .. } => return self.unknown(ty),
            Node::Known(skeleton) => skeleton.clone(),
            Node::Link(_) | Node::Error => return "_".into(),
        };
        let mut all = |parts: &[NodeId], place, between| {
            let shown = parts.iter().take(self.room + 1).map(|&part| self.part(part, place));
            shown.collect::<Vec<_>>().join(between)
        };
        let (text, tightness) = match skeleton {
            Skeleton::Ground(ground) => return ground.name().into(),
            Skeleton::Param(_) => return self.unknown(ty),
            Skeleton::Tuple(parts) => (all(&parts, Place::Argument, " * "), Place::BeforeArrow),
            Skeleton::Named(head, arguments) => {
                let arguments = match arguments.len() {
                    0 => String::new(),
                    1 => all(&arguments, Place::Argument, "") + " ",
                    _ => format!("({}) ", all(&arguments, Place::Anywhere, ", ")),
                };
                return arguments + &self.types[head].name;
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

    fn unknown(&mut self, ty: NodeId) -> String {
        let index = self.unknowns.iter().position(|&seen| seen == ty).unwrap_or_else(|| {
            self.unknowns.push(ty);
            self.unknowns.len() - 1
        });
        let letter = char::from(b'a' + (index % 26) as u8);
        if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
    }
}
