//! Modules, each of which settles its types as its own compilation did, whatever its users do.

use std::collections::HashMap;
use std::mem::take;

use base::limits;
use base::source::Span;
use base::typed::*;

use super::Infer;
use super::error::TypeError;
use super::store::{INT, Node, NodeId, UNIT};
use crate::resolve::tree::{self, Member, VarKind};

/// Types that are still open, and that no `let` may generalise.
#[derive(Default)]
pub struct Undecided<'a> {
    /// The types of what comes from Rust into the current module, each with its name in messages.
    pub foreign: Vec<(NodeId, Span, String)>,
    /// Those of which a member is left to rustc, because no type of Eff's has one of that name.
    pub subjects: Vec<(NodeId, &'a [Member; 2])>,
    /// Whether the current phrase is `pub`, so that Rust may give it any value.
    pub is_in_export: bool,
    /// For a field of a Rust constructor, the types that have it and those that patterns find in it.
    pub fields: HashMap<(String, String), Vec<(NodeId, NodeId)>>,
    /// Each variable of another module that has such a type, with the unknowns in that.
    left: Vec<(ImportId, VarId, Vec<NodeId>)>,
}

impl<'a> Infer<'a> {
    /// Checks a module's phrases, and says whether it got to the end within the limits.
    pub(super) fn module(&mut self, module: &'a tree::Module) -> bool {
        (self.place, self.log.warnings) = (module.place, Vec::new());
        let vars = (module.vars.start.0..module.vars.end.0).map(VarId);
        for var in vars.clone().filter(|&var| self.definitions.vars[var].kind == VarKind::Instance)
        {
            self.program.vars[var].skeleton = self.store.fresh_global();
        }
        let first = self.program.phrases.len();
        for phrase in &module.phrases {
            self.phrase(phrase);
            if let Some(limit) = self.store.exhausted() {
                self.log.errors.push(TypeError::TooLarge(limit).at(self.visiting, None));
                return false;
            } else if self.log.errors.len() >= limits::ERRORS {
                return false;
            }
        }
        if let Some(import) = &module.import {
            let import = self.program.imports.push(import.clone());
            self.keep_definitions(first);
            self.settle_import(import, vars);
        }
        true
    }

    /// Another module runs its own terms, and has had its laws checked.
    fn keep_definitions(&mut self, first: usize) {
        let phrases = self.program.phrases.split_off(first).into_iter();
        self.program.phrases.extend(phrases.filter(|phrase| matches!(phrase, Phrase::Let { .. })));
    }

    /// What is still open after this may be decided by a user, for its own copy of the code.
    fn settle_import(&mut self, import: ImportId, vars: impl Iterator<Item = VarId>) {
        self.settle_foreign();
        let mut is_open = false;
        for node in self.store.nodes.rows_mut() {
            match node {
                Node::Open { class, .. } if class.numeric => *node = Node::Link(INT),
                Node::Open { level: 0, .. } => is_open = true,
                _ => {}
            }
        }
        for var in vars.filter(|_| is_open) {
            let mut unknowns = Vec::new();
            self.store.for_each_open(self.program.vars[var].skeleton, &mut |store, open| {
                unknowns.extend(store.is_global(open).then_some(open));
            });
            if !unknowns.is_empty() {
                self.undecided.left.push((import, var, unknowns));
            }
        }
    }

    /// Tells each module which of its variables have come out otherwise than it compiled them.
    pub(super) fn note_decided(&mut self) {
        for (import, var, unknowns) in take(&mut self.undecided.left) {
            let mut is_decided = |ty| match (self.store.find(ty), &self.store) {
                (UNIT, _) => false,
                (ty, store) => {
                    !matches!(store.nodes[ty], Node::Open { class, .. } if !class.numeric)
                }
            };
            if unknowns.into_iter().any(&mut is_decided) {
                let ty = self.show(self.program.vars[var].skeleton);
                self.program.imports[import].decided.push((var, ty));
            }
        }
    }

    /// Leaves to rustc each type that comes from Rust and that the module does not decide.
    pub(super) fn settle_foreign(&mut self) {
        let mut foreign = take(&mut self.undecided.foreign);
        // A constructor says best what the type is for.
        foreign.sort_by_key(|(_, _, name)| !name.contains("::"));
        for (ty, span, name) in foreign {
            let mut unknowns = Vec::new();
            self.store.for_each_open(ty, &mut |_, open| unknowns.push(open));
            for open in unknowns {
                let Node::Open { class, .. } = self.store.nodes[open] else { continue };
                if class.numeric {
                    continue;
                }
                // A phrase that is set aside may have been all that decided it.
                if (class.compared || class.printed) && !self.log.has_gaps && self.wants_errors() {
                    let (name, ty) = (name.clone(), self.show(ty));
                    let error = TypeError::UndecidedInput { name, ty, is_compared: class.compared };
                    self.log.errors.push(error.at(span, None));
                }
                let id = self.inferred_rust_type(span);
                self.store.nodes[open] = Node::Known(Skeleton::Named(id, Vec::new()));
            }
        }
        self.check_subjects();
    }
}
