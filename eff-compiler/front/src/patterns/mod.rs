//! Warnings for matches that miss a value and for cases that no value reaches.

mod coverage;
mod example;
mod warning;

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::typed::*;
use indexmap::IndexMap;

use self::coverage::{Coverage, Obligation};
use self::example::Example;
use self::warning::{Cases, Warning};

/// Also fills in [`Program::complete`].
pub fn check(program: &mut Program) -> Vec<Diagnostic> {
    let mut checker = Checker {
        program,
        fuel: limits::PATTERN_STEPS,
        warnings: Vec::new(),
        left_to_rustc: Vec::new(),
    };
    for phrase in &program.phrases {
        match phrase {
            Phrase::Let { definition, .. } if definition.bindings[0].term.span.in_prelude() => {}
            Phrase::Let { definition, .. } => {
                checker.definition(definition);
                for binding in &definition.bindings {
                    checker.term(&binding.term);
                }
            }
            Phrase::Term(term) | Phrase::TypeOf(term) => checker.term(term),
            Phrase::Law(law) => {
                [&law.left, &law.right].into_iter().for_each(|side| checker.term(side))
            }
        }
    }
    let Checker { warnings, left_to_rustc, .. } = checker;
    for (name, constructors) in left_to_rustc {
        program.complete.entry(name).or_default().push(constructors);
    }
    warnings
}

struct Checker<'a> {
    program: &'a Program,
    fuel: usize,
    warnings: Vec<Diagnostic>,
    left_to_rustc: Vec<Obligation>,
}

struct Case<'a> {
    /// Where to point if it is unreachable.
    span: Span,
    patterns: Vec<&'a Pattern>,
    is_guarded: bool,
}

impl<'a> Case<'a> {
    fn of(pattern: &'a Pattern, is_guarded: bool) -> Self {
        Self { span: pattern.span, patterns: vec![pattern], is_guarded }
    }

    /// A case for each alternative of its first pattern.
    fn alternatives(&self) -> Vec<Self> {
        let first = self.patterns[0].bare();
        let is_choice = matches!(first.kind, PatternKind::Or(_));
        let each = if is_choice { first.parts() } else { std::slice::from_ref(first) };
        let case = |first: &'a Pattern| Self {
            patterns: [&[first], &self.patterns[1..]].concat(),
            ..Self::of(first, self.is_guarded)
        };
        each.iter().map(case).collect()
    }
}

impl<'a> Checker<'a> {
    fn term(&mut self, term: &'a Term) {
        match &term.kind {
            TermKind::Function(arms) if let Some(arm) = Arm::sole(arms) => self.lone(&arm.pattern),
            TermKind::Function(arms) => self.arms(term.span, Cases::Function, arms),
            TermKind::Match(subject, arms) => {
                self.arms(Span { end: subject.span.end, ..term.span }, Cases::Match, arms);
            }
            TermKind::Block(statements, _) => {
                for statement in statements {
                    if let Statement::Let(definition) = statement {
                        self.definition(definition);
                    }
                }
            }
            TermKind::Handler(handler) => self.handler(handler),
            TermKind::New(Some(resource)) => self.resource(resource),
            _ => {}
        }
        term.for_each_child(&mut |child| self.term(child));
    }

    fn definition(&mut self, definition: &'a Definition) {
        for binding in &definition.bindings {
            self.lone(&binding.pattern);
        }
    }

    fn lone(&mut self, pattern: &'a Pattern) {
        if !matches!(pattern.kind, PatternKind::Var(_) | PatternKind::Wildcard)
            && let Some(missed) = self.cover(pattern.span, &[Case::of(pattern, false)])
        {
            self.warnings.push(Warning::Refutable(missed[0].show(self.program)).at(pattern.span));
        }
    }

    fn arms(&mut self, span: Span, lack: Cases, arms: &'a [Arm]) {
        let cases: Vec<_> =
            arms.iter().map(|arm| Case::of(&arm.pattern, arm.guard.is_some())).collect();
        if let Some(missed) = self.cover(span, &cases) {
            self.missing(span, lack, &cases, &missed[0].show(self.program));
        }
    }

    fn handler(&mut self, handler: &'a Handler) {
        for (arms, lack) in [(&handler.value, Cases::Value), (&handler.finally, Cases::Finally)] {
            if let Some(first) = arms.first() {
                self.arms(first.pattern.span, lack, arms);
            }
        }
        // Only instances that are written alike are known to be the same.
        let mut groups = IndexMap::<_, Vec<Case>>::new();
        for case in &handler.cases {
            let instance = path(&case.instance).ok_or(case.span);
            let cases = groups.entry((case.operation, instance)).or_default();
            let CaseArm { parameter, guard, .. } = &case.arm;
            cases.push(Case {
                span: case.span.to(parameter.span),
                ..Case::of(parameter, guard.is_some())
            });
        }
        for ((operation, _), cases) in groups {
            let span = cases[0].span;
            if let Some(missed) = self.cover(span, &cases) {
                let name = &self.program.operations[operation].name;
                let call = format!("{name} {}", missed[0].show_atom(self.program));
                self.missing(span, Cases::Operation, &cases, &call);
            }
        }
    }

    fn resource(&mut self, resource: &'a Resource) {
        for (operation, arms) in &resource.cases {
            let case = |CaseArm { parameter, second, guard, .. }: &'a CaseArm| Case {
                span: parameter.span.to(second.span),
                patterns: vec![parameter, second],
                is_guarded: guard.is_some(),
            };
            let cases: Vec<_> = arms.iter().map(case).collect();
            if let Some(missed) = self.cover(cases[0].span, &cases) {
                let name = &self.program.operations[*operation].name;
                let [parameter, state] = [0, 1].map(|at| missed[at].show_atom(self.program));
                let call = format!("{name} {parameter} @ {state}");
                self.missing(cases[0].span, Cases::Resource, &cases, &call);
            }
        }
    }

    fn missing(&mut self, span: Span, lack: Cases, cases: &[Case], example: &str) {
        let (example, has_guards) = (example.into(), cases.iter().any(|case| case.is_guarded));
        self.warnings.push(Warning::Missing { lack, example, has_guards }.at(span));
    }

    /// Warns of unreachable cases, and gives a value for each column that no case matches.
    fn cover(&mut self, span: Span, cases: &[Case<'a>]) -> Option<Vec<Example>> {
        if cases.is_empty() || self.fuel == 0 {
            return None;
        }
        let alternatives: Vec<_> = cases.iter().map(Case::alternatives).collect();
        let rows = alternatives.iter().flatten().map(|row| (&row.patterns[..], row.is_guarded));
        let Some(Coverage { reached, missed, left_to_rustc }) =
            coverage::of(rows, self.program, &mut self.fuel)
        else {
            self.warnings.push(Warning::TooHard.at(span));
            return None;
        };
        self.left_to_rustc.extend(left_to_rustc);
        let mut reached = reached.into_iter();
        for (case, rows) in cases.iter().zip(&alternatives) {
            let idle: Vec<_> = rows.iter().filter(|_| reached.next() == Some(false)).collect();
            if idle.len() == rows.len() {
                self.warnings.push(Warning::Unreachable.at(case.span));
            } else {
                self.warnings.extend(idle.iter().map(|row| Warning::IdleAlternative.at(row.span)));
            }
        }
        missed
    }
}

/// A term as a variable and the fields selected from it.
fn path(term: &Term) -> Option<(VarId, Vec<usize>)> {
    match &term.bare().kind {
        TermKind::Var(var, _) => Some((*var, Vec::new())),
        TermKind::Field(record, field) => {
            let (var, mut fields) = path(record)?;
            fields.push(*field);
            Some((var, fields))
        }
        _ => None,
    }
}
