//! Other modules: each is checked in a scope of its own, and shows only what it shares.

use std::mem::take;

use base::collections::*;
use base::typed::{Phrase, VarId};

use super::Infer;
use super::scope::{Declared, Names};
use super::store::{INT, Node};
use crate::syntax::archive::Imported;
use crate::syntax::ast::{self, PhraseKind, TypeBody};

/// What is `pub` in a module, and all its effects and instances.
pub struct Shared<'a> {
    vars: Vec<(&'a str, VarId)>,
    declared: Declared<'a>,
}

impl<'a> Infer<'a> {
    /// Brings names into scope, over those of earlier modules.
    pub(super) fn open(&mut self, shared: &Shared<'a>) {
        for &(name, var) in &shared.vars {
            self.scope.bind(name, var);
        }
        self.imported.types.extend(shared.declared.types.clone());
        self.imported.labels.extend(shared.declared.labels.clone());
        self.imported.fields.extend(shared.declared.fields.clone());
        self.imported.operations.extend(shared.declared.operations.clone());
    }

    /// Ends a module whose phrases have been checked, from `first` on.
    pub(super) fn close(&mut self, module: &'a Imported, first: usize) -> Shared<'a> {
        self.settle_module();
        self.program.imports.push(module.import.clone());
        let mut visible: Set<_> = take(&mut self.instances).values().copied().collect();
        // The module runs its own terms, and has had its exports and laws checked.
        for phrase in self.program.phrases.split_off(first) {
            let Phrase::Let { definition, export } = phrase else { continue };
            for binding in definition.bindings.iter().filter(|_| export.is_some()) {
                binding.pattern.for_each_var(&mut |var| _ = visible.insert(var));
            }
            self.program.phrases.push(Phrase::Let { definition, export: None });
        }
        let scope = take(&mut self.scope);
        let vars = scope.names().filter_map(|name| Some((name, scope.get(name)?)));
        let vars = vars.filter(|(_, var)| visible.contains(var)).collect_vec();
        (self.imported, self.inputs, self.laws) = Default::default();
        Shared { vars, declared: without_private(take(&mut self.own), &module.phrases) }
    }

    /// Decides what the module has left open as its own compilation did, whatever its users do.
    fn settle_module(&mut self) {
        self.settle_foreign();
        for node in self.store.nodes.rows_mut() {
            if matches!(node, Node::Open { class, .. } if class.numeric) {
                *node = Node::Link(INT);
            }
        }
    }
}

/// Hides the private types of a module, with their labels and fields.
fn without_private<'a>(mut declared: Declared<'a>, phrases: &[ast::Phrase]) -> Declared<'a> {
    fn hide<T>(names: &mut Names<T>, name: &ast::Name) {
        if names.get(&*name.text).is_some_and(|(span, _)| *span == name.span) {
            names.remove(&*name.text);
        }
    }
    for phrase in phrases.iter().filter(|phrase| phrase.export.is_none()) {
        let PhraseKind::Types(group) = &phrase.kind else { continue };
        for def in group {
            match &def.body {
                TypeBody::Effect(_) => continue,
                TypeBody::Variant(labels) => {
                    labels.iter().for_each(|label| hide(&mut declared.labels, &label.0))
                }
                TypeBody::Record(fields) => {
                    fields.iter().for_each(|field| hide(&mut declared.fields, &field.0))
                }
                TypeBody::Abbreviation(_) | TypeBody::Rust(_) => {}
            }
            hide(&mut declared.types, &def.name);
        }
    }
    declared
}
