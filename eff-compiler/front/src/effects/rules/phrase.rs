//! The rules for phrases, and the bounds at the top of a program.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use base::source::Span;
use base::table::Table;
use base::typed::{self, Definition, Law, Phrase, SkeletonId, TypeForm, VarId};

use super::definition::bound_by;
use super::extent::{Exit, Run, Start};
use super::{Binding, Findings, Inference, Inferred};
use crate::effects::decoration::Decoration;
use crate::effects::graph::{BoundKind, Graph};
use crate::effects::layout::{Arguments, Layouts};
use crate::effects::member::{ExtentId, NameId, Node};
use crate::effects::scheme::Scheme;
use crate::effects::slots::Sort;
use crate::effects::trail::ExtentKind;

/// A variable or a term at the top of the program, which has a type to print.
pub struct Typed {
    pub var: Option<VarId>,
    pub span: Span,
    pub skeleton: SkeletonId,
    pub ty: TypedAs,
    /// That of the term, or of the variable's definition.
    pub dirt: Option<Node>,
}

pub enum TypedAs {
    Monomorphic(Decoration),
    Polymorphic(Arc<Scheme>),
}

impl<'p> Inference<'p> {
    pub fn new(layouts: &'p Layouts<'p>) -> Self {
        let program = layouts.declarations.program;
        let run =
            Run { extent: ExtentId::PROGRAM, is_top: true, quiet_since: Node(0), dirt: Vec::new() };
        let mut inference = Self {
            program,
            layouts,
            graph: Graph::default(),
            found: Findings::default(),
            rules: None,
            phrase: Span::START,
            context: program.vars.map(|_| Binding::Unbound),
            definitions: Table::default(),
            arguments: Arguments::default(),
            run,
            declared: Vec::new(),
            awaited: HashMap::new(),
            open: HashSet::new(),
            depth: 0,
        };
        inference.run = inference.enter(ExtentKind::Whole, Span::START, None);
        inference
    }

    /// Adds the constraints of every declaration and phrase to the graph.
    pub fn program(&mut self) -> Inferred<()> {
        self.declarations()?;
        for phrase in &self.program.phrases {
            match phrase {
                Phrase::Let { definition, export } => {
                    for binding in definition.bindings.iter().filter(|_| export.is_some()) {
                        self.open_annotations(binding);
                    }
                    self.top_definition(definition)?;
                    // Another module has had its own exports checked.
                    let is_own = export.as_ref().is_some_and(|it| self.program.owns(it.span));
                    for binding in definition.bindings.iter().filter(|_| is_own) {
                        self.export(binding)?;
                    }
                }
                Phrase::Term(term) => {
                    let (span, start) = (term.span, self.start());
                    self.phrase = span;
                    let ty = TypedAs::Monomorphic(self.term(term)?);
                    let dirt = self.reach_top(start, span);
                    self.found.typed.push(Typed {
                        var: None,
                        span,
                        skeleton: term.skeleton,
                        ty,
                        dirt,
                    });
                }
                Phrase::Law(law) => self.law(law)?,
                Phrase::TypeOf(term) => {
                    let (span, skeleton) = (term.span, term.skeleton);
                    self.phrase = span;
                    let (ty, dirt) = self.never_run(term)?;
                    let (ty, dirt) = (TypedAs::Monomorphic(ty), Some(dirt));
                    self.found.typed.push(Typed { var: None, span, skeleton, ty, dirt });
                }
            }
        }
        Ok(())
    }

    fn declarations(&mut self) -> Inferred<()> {
        let stated = &self.layouts.declarations.stated;
        self.declared = stated.iter().map(|set| self.graph.node(set.sort())).collect();
        for (&typed::Instance { var, .. }, name) in self.program.instances.iter().zip(0..) {
            let typed::Var { skeleton, span, .. } = self.program.vars[var];
            self.context[var] =
                Binding::Monomorphic(self.instance(skeleton, span, Arc::default())?);
            self.graph.tables.names[NameId(name)].var = Some(var);
            self.found.outline.named.insert(var);
            self.found.outline.top_level.insert(var);
        }
        for (index, &set) in stated.iter().enumerate() {
            self.state(set, self.declared[index])?;
        }
        for typed::Instance { var, annotation } in &self.program.instances {
            let own = self.variable(*var, &[], annotation.skeleton, annotation.span)?;
            // Without a region or a signature to state, the instance keeps its exact type.
            if own.slots.len() > 1
                || matches!(annotation.form, TypeForm::Named { region: Some(_), .. })
            {
                let stated = self.annotation(annotation)?;
                self.subtype(&own, &stated, None);
                self.context[*var] = Binding::Monomorphic(stated);
            }
        }
        Ok(())
    }

    /// Bounds the dirt of a phrase by what resources answer.
    fn reach_top(&mut self, start: Start, span: Span) -> Option<Node> {
        let dirt = self.gathered(start)?;
        let bound = self.graph.bound(BoundKind::Phrase, span);
        self.graph.limit(dirt, Vec::new(), bound);
        Some(dirt)
    }

    fn top_definition(&mut self, definition: &'p Definition) -> Inferred<()> {
        let Some(first) = definition.bindings.first() else { return Ok(()) };
        self.phrase = first.pattern.span;
        let start = self.start();
        self.definition(definition)?;
        let dirt = self.reach_top(start, first.term.span);
        for var in bound_by(&definition.bindings) {
            self.announce(var)?;
            self.found.outline.top_level.insert(var);
            let typed::Var { skeleton, span, .. } = self.program.vars[var];
            let ty = match self.callee(var, &[])? {
                Some(callee) => TypedAs::Polymorphic(self.scheme(&callee, false)?),
                None => TypedAs::Monomorphic(self.variable(var, &[], skeleton, span)?),
            };
            self.found.typed.push(Typed { var: Some(var), span, skeleton, ty, dirt });
        }
        Ok(())
    }

    /// The sides of a law may have any dirt.
    fn law(&mut self, law: &'p Law) -> Inferred<()> {
        self.phrase = law.span;
        for parameter in &law.parameters {
            let typed::Var { skeleton, span, .. } = self.program.vars[parameter.var];
            let ty = self.fresh(skeleton)?;
            if skeleton == parameter.annotation.ty.skeleton {
                self.state_parts(&parameter.annotation.ty, ty.first)?;
            } else {
                self.state_dirty(&parameter.annotation, ty.first)?;
            }
            self.assume_instances(&ty, span);
            self.context[parameter.var] = Binding::Monomorphic(ty);
        }
        [&law.left, &law.right].into_iter().try_for_each(|side| self.never_run(side).map(drop))
    }

    /// The type and the dirt of a term that is no part of the program's run.
    fn never_run(&mut self, term: &'p typed::Term) -> Inferred<(Decoration, Node)> {
        let (result, dirt) = (self.fresh(term.skeleton)?, self.graph.node(Sort::Dirt));
        let exit = Exit { result: &result, dirt, step: None };
        self.extent(ExtentKind::Function, term.span, exit, |this| this.term(term))?;
        Ok((result, dirt))
    }
}
