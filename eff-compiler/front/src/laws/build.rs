//! Writing typed terms.

use base::source::Span;
use base::typed::{
    Arm, Attributes, Binding, Definition, Ground, Literal, Pattern, PatternKind, Primitive,
    Program, Skeleton, SkeletonId, Statement, Term, TermKind, Var, VarId,
};

use super::sort::Sort;

pub struct Builder {
    pub program: Program,
    /// The law's span, which every new term has.
    pub span: Span,
    /// Each sort that is sampled, with the function that does it.
    pub sampled: Vec<(Sort, VarId)>,
}

impl Builder {
    pub fn new(program: Program, span: Span) -> Self {
        Self { program, span, sampled: Vec::new() }
    }

    pub fn ground(&mut self, ground: Ground) -> SkeletonId {
        self.program.skeletons.intern(Skeleton::Ground(ground))
    }

    pub fn arrow(&mut self, parameter: SkeletonId, result: SkeletonId) -> SkeletonId {
        self.program.skeletons.intern(Skeleton::Function(parameter, result))
    }

    pub fn term(&self, skeleton: SkeletonId, kind: TermKind) -> Term {
        Term { span: self.span, skeleton, kind }
    }

    pub fn fresh(&mut self, name: &str, skeleton: SkeletonId) -> VarId {
        let attributes = Attributes::default();
        self.program.vars.push(Var { name: name.to_owned(), span: self.span, skeleton, attributes })
    }

    pub fn var(&self, var: VarId) -> Term {
        self.term(self.program.vars[var].skeleton, TermKind::Var(var, Vec::new()))
    }

    pub fn pattern(&self, skeleton: SkeletonId, kind: PatternKind) -> Pattern {
        Pattern { span: self.span, skeleton, kind }
    }

    pub fn binder(&self, var: VarId) -> Pattern {
        self.pattern(self.program.vars[var].skeleton, PatternKind::Var(var))
    }

    pub fn literal(&mut self, ground: Ground, literal: Literal) -> Term {
        let skeleton = self.ground(ground);
        self.term(skeleton, TermKind::Literal(literal))
    }

    pub fn unit(&mut self) -> Term {
        self.literal(Ground::Unit, Literal::Unit)
    }

    pub fn text(&mut self, text: &str) -> Term {
        self.literal(Ground::String, Literal::String(text.to_owned()))
    }

    pub fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: Vec<Term>,
        result: Ground,
    ) -> Term {
        let skeleton = self.ground(result);
        self.term(skeleton, TermKind::Primitive(primitive, arguments))
    }

    pub fn concat(&mut self, first: Term, second: Term) -> Term {
        self.primitive(Primitive::Concat, vec![first, second], Ground::String)
    }

    /// `prefix ^ to_string value`.
    pub fn described(&mut self, prefix: &str, value: Term) -> Term {
        let (prefix, value) =
            (self.text(prefix), self.primitive(Primitive::ToString, vec![value], Ground::String));
        self.concat(prefix, value)
    }

    pub fn function(&mut self, parameter: VarId, body: Term) -> Term {
        let pattern = self.binder(parameter);
        let skeleton = self.arrow(pattern.skeleton, body.skeleton);
        self.term(skeleton, TermKind::Function(vec![Arm::new(pattern, body)]))
    }

    pub fn apply(&self, function: Term, argument: Term) -> Term {
        let Skeleton::Function(_, result) = self.program.skeletons[function.skeleton] else {
            unreachable!("only functions are applied")
        };
        self.term(result, TermKind::Apply(Box::new(function), vec![argument]))
    }

    pub fn define(&self, pattern: Pattern, term: Term) -> Statement {
        let bindings = vec![Binding { params: Vec::new(), pattern, term }];
        Statement::Let(Definition { recursive: false, bindings })
    }

    pub fn block(&self, statements: Vec<Statement>, last: Term) -> Term {
        self.term(last.skeleton, TermKind::Block(statements, Box::new(last)))
    }

    /// The one of `options` at `index`. There is at least one.
    pub fn switch(&self, index: Term, options: Vec<Term>) -> Term {
        let (skeleton, last) = (options[0].skeleton, options.len() - 1);
        let arms = options.into_iter().enumerate().map(|(number, body)| {
            let literal = PatternKind::Literal(Literal::Integer(number as i128));
            let kind = if number == last { PatternKind::Wildcard } else { literal };
            Arm::new(self.pattern(index.skeleton, kind), body)
        });
        let arms: Vec<_> = arms.collect();
        self.term(skeleton, TermKind::Match(Box::new(index), arms))
    }
}
