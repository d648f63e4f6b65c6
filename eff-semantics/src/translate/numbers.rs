//! The prelude's functions that work on `int` and on `nat` alike.
//!
//! Core terms have no types, so a literal must know which it is. Such a function is translated once
//! for each choice of its number types, and each use takes the copy that its type arguments say.

use std::collections::{HashMap, HashSet};

use eff_compiler::typed::{
    self, Binding, Ground, Literal, ParamId, Pattern, PatternKind, Phrase, Skeleton, SkeletonId,
    Statement, TermKind, VarId,
};

use super::Translator;

#[derive(Default)]
pub struct Numbers {
    /// The type parameters that some literal has for its type, itself or in a function that is used.
    numeric: HashSet<ParamId>,
    params: HashMap<VarId, Vec<ParamId>>,
    /// The parameters that stand for `nat` in the copies in progress.
    natural: Vec<ParamId>,
    copies: HashMap<(VarId, Vec<ParamId>), VarId>,
}

impl Numbers {
    pub fn new(program: &typed::Program) -> Self {
        let mut numbers = Self::default();
        for phrase in &program.phrases {
            if let Phrase::Let { definition, .. } = phrase {
                for binding in definition.bindings.iter().filter(|each| each.term.span.in_prelude())
                {
                    numbers.declare(binding);
                    numbers.scan(&binding.term, program);
                }
            }
        }
        numbers
    }

    fn declare(&mut self, binding: &Binding) {
        if let PatternKind::Var(var) = binding.pattern.bare().kind {
            self.params.insert(var, binding.params.clone());
        }
    }

    fn scan(&mut self, term: &typed::Term, program: &typed::Program) {
        let mut numbers = Vec::new();
        match &term.kind {
            TermKind::Literal(Literal::Integer(_)) => numbers.push(term.skeleton),
            TermKind::For(each) => numbers.push(each.from.skeleton),
            TermKind::Function(arms) | TermKind::Match(_, arms) => {
                arms.iter().for_each(|arm| literals(&arm.pattern, &mut numbers))
            }
            TermKind::Var(var, arguments) => {
                numbers.extend(self.number_arguments(*var, arguments).map(|(_, argument)| argument))
            }
            TermKind::Block(statements, _) => {
                for statement in statements {
                    if let Statement::Let(definition) = statement {
                        definition.bindings.iter().for_each(|binding| self.declare(binding));
                    }
                }
            }
            _ => {}
        }
        self.numeric.extend(numbers.into_iter().filter_map(|number| {
            match program.skeletons[number] {
                Skeleton::Param(param) => Some(param),
                _ => None,
            }
        }));
        term.for_each_child(&mut |child| self.scan(child, program));
    }

    fn number_arguments(
        &self,
        var: VarId,
        arguments: &[SkeletonId],
    ) -> impl Iterator<Item = (ParamId, SkeletonId)> {
        let params = self.params.get(&var).into_iter().flatten().copied();
        params.zip(arguments.iter().copied()).filter(|(param, _)| self.numeric.contains(param))
    }
}

fn literals(pattern: &Pattern, skeletons: &mut Vec<SkeletonId>) {
    match &pattern.kind {
        PatternKind::Literal(Literal::Integer(_)) => skeletons.push(pattern.skeleton),
        _ => pattern.parts().iter().for_each(|part| literals(part, skeletons)),
    }
}

impl Translator<'_> {
    pub(super) fn is_natural(&self, skeleton: SkeletonId) -> bool {
        match self.program.skeletons[skeleton] {
            Skeleton::Param(param) => self.numbers.natural.contains(&param),
            ref other => *other == Skeleton::Ground(Ground::Nat),
        }
    }

    /// Calls `translate` once for each choice of the number types among `params`.
    pub(super) fn for_each_copy(
        &mut self,
        params: &[ParamId],
        translate: &mut dyn FnMut(&mut Self),
    ) {
        let Some((param, rest)) = params.split_first() else { return translate(self) };
        self.for_each_copy(rest, translate);
        if self.numbers.numeric.contains(param) {
            self.numbers.natural.push(*param);
            self.for_each_copy(rest, translate);
            self.numbers.natural.pop();
        }
    }

    /// The copy of `var` that is in progress.
    pub(super) fn defined(&mut self, var: VarId) -> VarId {
        let params = self.numbers.params.get(&var).into_iter().flatten().copied();
        let natural = params.filter(|param| self.numbers.natural.contains(param)).collect();
        self.copy(var, natural)
    }

    /// The copy of `var` for these type arguments.
    pub(super) fn used(&mut self, var: VarId, arguments: &[SkeletonId]) -> VarId {
        let numbers = self.numbers.number_arguments(var, arguments);
        let natural = numbers
            .filter(|(_, argument)| self.is_natural(*argument))
            .map(|(param, _)| param)
            .collect();
        self.copy(var, natural)
    }

    fn copy(&mut self, var: VarId, natural: Vec<ParamId>) -> VarId {
        if natural.is_empty() {
            return var;
        }
        let name = &self.program.vars[var].name;
        *self
            .numbers
            .copies
            .entry((var, natural))
            .or_insert_with(|| self.signature.vars.push(name.clone()))
    }
}
