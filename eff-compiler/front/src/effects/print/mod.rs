//! Types as text, in the syntax of annotations.
//!
//! `'d` is a dirt variable and `'r` a region variable. Hidden parameters, and sets that may be
//! anything, are left out as they may be in an annotation.

mod sets;

use std::fmt::Write;

use base::collections::*;
use base::source::Sources;
use base::table::Table;
use base::typed::{Ground, ParamId, Skeleton, SkeletonId, VarId};
use sets::{Member, Members, Origin};

use super::Signature;
use super::graph::{Graph, Node};
use super::rules::{Binding, Typed};
use super::shape::{Shapes, Sort};
use super::solve::Solution;

/// What printing needs of a checked program.
pub struct Solved {
    pub graph: Graph,
    pub context: Table<VarId, Binding>,
    pub typed: Vec<Typed>,
    pub solution: Solution,
}

impl Solved {
    pub fn signatures(
        &self,
        shapes: &Shapes,
        sources: &Sources,
        wanted: &dyn Fn(Option<VarId>) -> bool,
    ) -> Vec<Signature> {
        let program = shapes.program;
        let declared = program.instances.iter().map(|instance| instance.var);
        let mut in_scope: Map<&str, VarId> =
            declared.map(|var| (&*program.vars[var].name, var)).collect();
        let mut signatures = Vec::new();
        for typed in &self.typed {
            let (var, span, skeleton) = match *typed {
                Typed::Var(var, _) => {
                    (Some(var), program.vars[var].span, program.vars[var].skeleton)
                }
                Typed::Term(span, skeleton, _) => (None, span, skeleton),
            };
            if !span.in_prelude() && wanted(var) {
                let selector = if sources.is_inline(span) { '.' } else { '#' };
                let sets = self.sets(shapes, skeleton, typed);
                let has_parameter =
                    shapes.slots(skeleton).iter().any(|slot| matches!(slot.sort, Sort::Read(_)));
                let polymorphic = has_parameter
                    || sets.iter().concat().any(|set| set.iter().any(Member::is_variable));
                let sets = sets.into_iter();
                let mut printer = Printer {
                    shapes,
                    in_scope: &in_scope,
                    selector,
                    polymorphic,
                    sets,
                    names: Names::default(),
                };
                let name = var.map_or("-".to_owned(), |var| as_pattern(&program.vars[var].name));
                signatures.push(Signature {
                    name,
                    var,
                    span,
                    ty: printer.dirty(skeleton, Level::Arrow, false),
                });
            }
            in_scope.extend(var.map(|var| (&*program.vars[var].name, var)));
        }
        signatures
    }

    /// The sets in the slots of a phrase's dirty type.
    fn sets(&self, shapes: &Shapes, skeleton: SkeletonId, typed: &Typed) -> Vec<Option<Members>> {
        let slots = shapes.slots(skeleton);
        let (mut sets, dirt): (_, Node) = match typed {
            Typed::Term(_, _, ty) => (self.monomorphic(slots, ty), ty[slots.len()]),
            Typed::Var(var, dirt) => match &self.context[*var] {
                Binding::Monomorphic(ty) => (self.monomorphic(slots, ty), *dirt),
                Binding::Polymorphic(scheme) => (self.polymorphic(slots, scheme), *dirt),
                Binding::Unbound => unreachable!("a phrase binds its variables"),
            },
        };
        sets.push(
            Some(self.solved(dirt))
                .filter(|set| !set.is_empty() || matches!(typed, Typed::Term(..))),
        );
        sets
    }
}

/// How tightly a type must bind to stand without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    /// The right of an arrow, where a handler type would be ambiguous.
    Result,
    Tuple,
    Atom,
}

/// Variables, in the order of their first appearance.
#[derive(Default)]
struct Names {
    types: Vec<ParamId>,
    regions: Vec<usize>,
    dirts: Vec<usize>,
}

struct Printer<'a> {
    shapes: &'a Shapes<'a>,
    in_scope: &'a Map<&'a str, VarId>,
    selector: char,
    /// If so, the text need not be an annotation, and may name any instance.
    polymorphic: bool,
    /// One for each slot that is still to be printed. Printing takes them in the slots' order.
    sets: std::vec::IntoIter<Option<Members>>,
    names: Names,
}

impl Printer<'_> {
    fn pure(&mut self, skeleton: SkeletonId, level: Level) -> String {
        let program = self.shapes.program;
        let (text, own) = match &program.skeletons[skeleton] {
            Skeleton::Ground(ground) => (ground_name(*ground).to_owned(), Level::Atom),
            Skeleton::Param(param) => {
                // A parameter has two slots, and shows neither.
                self.sets.nth(1);
                // `'d` is kept for dirt.
                const LETTERS: &[u8] = b"abcefghijklm";
                let index = place(&mut self.names.types, *param);
                (
                    variable(LETTERS[index % LETTERS.len()] as char, index / LETTERS.len()),
                    Level::Atom,
                )
            }
            Skeleton::Tuple(parts) => {
                let parts: Vec<String> = parts.mapped(|&part| self.pure(part, Level::Atom));
                (parts.join(" * "), Level::Tuple)
            }
            Skeleton::Named(id, arguments) => {
                let mut text = match arguments[..] {
                    [] => String::new(),
                    [only] => self.pure(only, Level::Atom) + " ",
                    _ => {
                        let all: Vec<String> =
                            arguments.mapped(|&each| self.pure(each, Level::Arrow));
                        format!("({}) ", all.join(", "))
                    }
                };
                text += &program.types[*id].name;
                for _ in self.shapes.hidden(*id) {
                    drop(self.sets.next());
                }
                if self.shapes.is_effect(*id)
                    && let Some(region) = self.sets.next().flatten()
                    && !region.is_empty()
                    && (self.is_nameable(&region) || region.iter().any(Member::is_variable))
                {
                    let _ = write!(text, "^{}", self.set(&region));
                }
                (text, Level::Atom)
            }
            Skeleton::Function(from, to) => {
                let from = self.pure(*from, Level::Tuple);
                (format!("{from} -> {}", self.dirty(*to, Level::Result, true)), Level::Result)
            }
            Skeleton::Handler(from, to) => {
                let from = self.dirty(*from, Level::Tuple, false);
                (format!("{from} => {}", self.dirty(*to, Level::Tuple, false)), Level::Arrow)
            }
        };
        if own < level { format!("({text})") } else { text }
    }

    /// A curried function does not show that it is pure until its last argument.
    fn dirty(&mut self, skeleton: SkeletonId, level: Level, is_result: bool) -> String {
        let is_arrow = matches!(
            self.shapes.program.skeletons[skeleton],
            Skeleton::Function(..) | Skeleton::Handler(..)
        );
        let dirt = self.sets.as_slice()[self.shapes.width(skeleton)].clone();
        let dirt = dirt.filter(|dirt| !(is_result && is_arrow && dirt.is_empty()));
        let value = self.pure(skeleton, if dirt.is_some() { Level::Atom } else { level });
        self.sets.next();
        match dirt {
            None => value,
            Some(dirt) if self.polymorphic || self.is_nameable(&dirt) => {
                format!("{value} ! {}", self.set(&dirt))
            }
            // No annotation can name these instances, so only the reader is told.
            Some(dirt) if self.selector == '#' => format!("{value} (* ! {} *)", self.set(&dirt)),
            Some(dirt) => format!("{value} /* ! {} */", self.set(&dirt)),
        }
    }

    fn is_nameable(&self, set: &Members) -> bool {
        set.iter().all(|member| match member {
            Member::Of(Origin::Instance(_, Some(var)), _) => {
                self.in_scope.get(&*self.shapes.program.vars[*var].name) == Some(var)
            }
            _ => false,
        })
    }

    fn set(&mut self, set: &Members) -> String {
        let mut members: Vec<String> = set.mapped(|member| self.member(member));
        let variables = set.iter().filter(|member| matches!(member, Member::Dirt(..))).count();
        members[set.len() - variables..].order_by(String::clone);
        members.dedup();
        match set.first() {
            Some(Member::Dirt(..) | Member::Of(Origin::Variable(_), None)) if set.len() == 1 => {
                members.remove(0)
            }
            _ => format!("{{{}}}", members.join(", ")),
        }
    }

    fn member(&mut self, member: &Member) -> String {
        let program = self.shapes.program;
        match member {
            Member::Of(origin, operation) => {
                let instance = match *origin {
                    Origin::Instance(_, name) => {
                        name.map_or("new", |var| &program.vars[var].name).to_owned()
                    }
                    Origin::Variable(class) => variable('r', place(&mut self.names.regions, class)),
                };
                match operation {
                    Some(operation) => format!(
                        "{instance}{}{}",
                        self.selector, program.operations[*operation].name
                    ),
                    None => instance,
                }
            }
            Member::Dirt(class, less) => {
                let name = variable('d', place(&mut self.names.dirts, *class));
                if less.is_empty() { name } else { format!("({name} - {})", self.set(less)) }
            }
        }
    }
}

fn as_pattern(name: &str) -> String {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    match name {
        _ if is_word && name != "mod" => name.to_owned(),
        // Without the spaces, `(*` would open a comment.
        _ if name.contains('*') => format!("( {name} )"),
        _ => format!("({name})"),
    }
}

fn place<T: PartialEq>(seen: &mut Vec<T>, item: T) -> usize {
    seen.iter().position(|each| *each == item).unwrap_or_else(|| {
        seen.push(item);
        seen.len() - 1
    })
}

fn variable(letter: char, index: usize) -> String {
    if index == 0 { format!("'{letter}") } else { format!("'{letter}{}", index + 1) }
}

fn ground_name(ground: Ground) -> &'static str {
    match ground {
        Ground::Int => "int",
        Ground::Nat => "nat",
        Ground::Float => "float",
        Ground::Bool => "bool",
        Ground::Unit => "unit",
        Ground::Empty => "empty",
        Ground::String => "string",
    }
}
