//! Terms, split into expressions and computations.

use eff_compiler::source::Span;
use eff_compiler::typed::{self, Literal, Statement, TermKind, TypeKind};

use super::{Prefix, Step, Succ, Translator, after, groups, place};
use crate::data::{self, Data};
use crate::shared::{Shared, deep};
use crate::terms::{
    Abstraction, Binder, Computation, Expression, Handler, Known, New, Pattern, Primitive,
    Recursive, Resource, Term, VarId,
};

/// A term without the prefix that it needs.
enum Form {
    Expression(Expression),
    Computation(Computation),
}

impl Translator<'_> {
    pub(super) fn term(&mut self, term: &typed::Term) -> Term {
        self.named_term(None, term, false)
    }

    /// The term that is bound to `name`. If it is a `new`, the instance goes by that name.
    pub(super) fn named_term(&mut self, name: Binder, term: &typed::Term, top_level: bool) -> Term {
        let mut prefix = Prefix::new();
        let last = match deep(|| self.form(term, &mut prefix)) {
            Form::Expression(e) => Computation::Val(e),
            Form::Computation(Computation::New(new)) => {
                Computation::New(New { name: name.or(new.name), top_level, ..new })
            }
            Form::Computation(c) => c,
        };
        after(prefix, Term::new(last))
    }

    pub(super) fn expression(&mut self, term: &typed::Term, prefix: &mut Prefix) -> Expression {
        let form = deep(|| self.form(term, prefix));
        self.value(form, prefix)
    }

    fn value(&mut self, form: Form, prefix: &mut Prefix) -> Expression {
        match form {
            Form::Expression(e) => e,
            Form::Computation(c) => {
                let var = self.fresh("t");
                prefix.push(Step::Let(Some(var), Term::new(c)));
                Expression::Var(var)
            }
        }
    }

    fn expressions(&mut self, terms: &[typed::Term], prefix: &mut Prefix) -> Vec<Expression> {
        terms.iter().map(|term| self.expression(term, prefix)).collect()
    }

    fn form(&mut self, term: &typed::Term, prefix: &mut Prefix) -> Form {
        let data = |data: Data<Expression>| Form::Expression(data.into());
        let at = place(term.span);
        match &term.kind {
            TermKind::Var(var, arguments) => {
                Form::Expression(Expression::Var(self.used(*var, arguments)))
            }
            TermKind::Literal(literal) => data(self.literal(literal, term.skeleton)),
            TermKind::Tuple(parts) => {
                data(Data::Tuple(self.expressions(parts, prefix).into_iter().collect()))
            }
            TermKind::List(items) => {
                let list = data::list(self.expressions(items, prefix).into_iter(), &self.signature);
                Form::Expression(list.expect("the signature has the prelude's labels"))
            }
            TermKind::Label(label, payload) => {
                let payload = payload.as_ref().map(|payload| self.expression(payload, prefix));
                data(Data::Label(*label, payload.map(Shared::new)))
            }
            TermKind::Record(written) => {
                let mut fields = vec![Expression::UNIT; written.len()];
                for (index, field) in written {
                    fields[*index] = self.expression(field, prefix);
                }
                data(Data::Record(self.named(term.skeleton), fields.into_iter().collect()))
            }
            TermKind::Field(record, index) => Form::Computation(self.field(record, *index, prefix)),
            TermKind::Function(arms) => {
                Form::Expression(function(self.abstraction(arms, term.span)))
            }
            TermKind::Apply(function, arguments) => {
                self.apply(function, arguments, term.span, prefix)
            }
            TermKind::Primitive(primitive, arguments) => {
                let arguments = self.expressions(arguments, prefix);
                Form::Computation(Computation::Primitive(*primitive, arguments, at))
            }
            TermKind::Block(statements, last) => {
                for statement in statements {
                    match statement {
                        Statement::Let(it) => self.definition(it, prefix),
                        Statement::Do(term) => prefix.push(Step::Let(None, self.term(term))),
                    }
                }
                deep(|| self.form(last, prefix))
            }
            TermKind::If(test, yes, no) => {
                let test = self.expression(test, prefix);
                Form::Computation(Computation::If(test, self.term(yes), self.term(no)))
            }
            TermKind::Match(subject, arms) => {
                let subject = self.expression(subject, prefix);
                Form::Computation(match arms[..] {
                    [] => Computation::Absurd(subject, None),
                    _ => {
                        let arms = self.arms(arms);
                        self.choice(&subject, arms, term.span, prefix)
                    }
                })
            }
            TermKind::While(test, body) => Form::Computation(self.while_loop(test, body)),
            TermKind::For(each) => Form::Computation(self.for_loop(each, prefix)),
            TermKind::Operation(instance, operation) => {
                let instance = Shared::new(self.expression(instance, prefix));
                Form::Expression(Expression::Generic(instance, *operation))
            }
            TermKind::Handler(handler) => {
                Form::Expression(self.handler(handler, term.span, prefix))
            }
            TermKind::With(handler, body) => {
                let handler = self.expression(handler, prefix);
                Form::Computation(Computation::With(handler, self.term(body)))
            }
            TermKind::New(resource) => {
                let resource = resource.as_ref().map(|it| self.resource(it, term.span, prefix));
                let effect = self.named(term.skeleton);
                Form::Computation(Computation::New(New {
                    effect,
                    name: None,
                    top_level: false,
                    resource,
                }))
            }
            TermKind::Annotated(inner, _) => deep(|| self.form(inner, prefix)),
            TermKind::Input(_) | TermKind::Rust(..) => {
                self.rust.get_or_init(|| term.span);
                data(Data::Unit)
            }
        }
    }

    fn definition(&mut self, definition: &typed::Definition, prefix: &mut Prefix) {
        for group in groups(definition) {
            self.for_each_copy(&group[0].params, &mut |this| {
                this.group(definition.recursive, group, prefix)
            });
        }
    }

    pub(super) fn group(&mut self, recursive: bool, group: &[typed::Binding], prefix: &mut Prefix) {
        if recursive {
            let functions = group.iter().map(|binding| self.recursive(binding)).collect();
            return prefix.push(Step::LetRec(functions));
        }
        let mut matching = Prefix::new();
        let binder = self.binder(&group[0].pattern, &mut matching).map(|var| self.defined(var));
        prefix.push(Step::Let(binder, self.named_term(binder, &group[0].term, false)));
        prefix.append(&mut matching);
    }

    fn recursive(&mut self, binding: &typed::Binding) -> Recursive {
        let term = binding.term.bare();
        let (typed::PatternKind::Var(name), TermKind::Function(arms)) =
            (&binding.pattern.bare().kind, &term.kind)
        else {
            unreachable!("`let rec` binds variables to functions")
        };
        Recursive {
            name: self.defined(*name),
            annotation: None,
            abstraction: self.abstraction(arms, term.span),
        }
    }

    fn apply(
        &mut self,
        function: &typed::Term,
        arguments: &[typed::Term],
        span: Span,
        prefix: &mut Prefix,
    ) -> Form {
        if let TermKind::Var(var, _) = function.bare().kind {
            if let Some(&(primitive, arity)) = self.inlined.get(&var)
                && arity == arguments.len()
            {
                let arguments = self.expressions(arguments, prefix);
                return Form::Computation(Computation::Primitive(
                    primitive,
                    arguments,
                    place(span),
                ));
            }
            let var = &self.program.vars[var];
            if self.succ == Succ::Expression && var.span.in_prelude() && var.name == "succ" {
                return Form::Expression(self.expression(&arguments[0], prefix).succ());
            }
        }
        let first = deep(|| self.form(function, prefix));
        arguments.iter().fold(first, |function, argument| {
            let function = self.value(function, prefix);
            let argument = self.expression(argument, prefix);
            Form::Computation(Computation::Apply(function, argument, place(span)))
        })
    }

    fn field(&mut self, record: &typed::Term, index: usize, prefix: &mut Prefix) -> Computation {
        let ty = self.named(record.skeleton);
        let TypeKind::Record(fields) = &self.program.types[ty].kind else {
            unreachable!("only records have fields")
        };
        let var = self.fresh("x");
        let parts = (0..fields.len()).map(|each| Pattern::Bind((each == index).then_some(var)));
        let arm = (Data::Record(ty, parts.collect()).into(), Term::val(Expression::Var(var)));
        Computation::Match(self.expression(record, prefix), vec![arm], None)
    }

    /// `let rec loop _ = if test then (body; loop ()) in loop ()`.
    fn while_loop(&mut self, test: &typed::Term, body: &typed::Term) -> Computation {
        let name = self.fresh("loop");
        let again = Term::apply(Expression::Var(name), Expression::UNIT);
        let mut prefix = Prefix::new();
        let test = self.expression(test, &mut prefix);
        let go_on = Term::bind(None, self.term(body), again.clone());
        let body =
            after(prefix, Term::new(Computation::If(test, go_on, Term::val(Expression::UNIT))));
        looping(name, Abstraction { var: None, body }, again)
    }

    /// `let rec loop i = body; if i < last then loop (i + 1) in if first <= last then loop first`,
    /// or the same downwards.
    fn for_loop(&mut self, each: &typed::For, prefix: &mut Prefix) -> Computation {
        let (first, last) =
            (self.expression(&each.from, prefix), self.expression(&each.to, prefix));
        let (name, next) = (self.fresh("loop"), self.fresh("t"));
        let (counter, one) = (Expression::Var(each.var), Literal::Integer(1));
        let primitive =
            |primitive, a, b| Term::new(Computation::Primitive(primitive, vec![a, b], None));
        let enter = |at| Term::apply(Expression::Var(name), at);
        let unless_past = |this: &mut Self, order, at: Expression, then| {
            let (low, high) = if each.downwards { (last.clone(), at) } else { (at, last.clone()) };
            let test = this.fresh("t");
            let choice = Computation::If(Expression::Var(test), then, Term::val(Expression::UNIT));
            Term::bind(Some(test), primitive(order, low, high), Term::new(choice))
        };

        let stride = if each.downwards { Primitive::Subtract } else { Primitive::Add };
        let stride =
            primitive(stride, counter.clone(), self.literal(&one, each.from.skeleton).into());
        let again = Term::bind(Some(next), stride, enter(Expression::Var(next)));
        let again = unless_past(self, Primitive::Less, counter, again);
        let body = Term::bind(None, self.term(&each.body), again);
        let start = unless_past(self, Primitive::LessOrEqual, first.clone(), enter(first));
        looping(name, Abstraction { var: Some(each.var), body }, start)
    }

    fn handler(&mut self, handler: &typed::Handler, span: Span, prefix: &mut Prefix) -> Expression {
        let cases = self.cases(&handler.cases, prefix);
        let value = match handler.value[..] {
            [] => Abstraction::identity(self.fresh("x")),
            _ => self.abstraction(&handler.value, span),
        };
        let finally =
            (!handler.finally.is_empty()).then(|| self.abstraction(&handler.finally, span));
        let handler = Handler { annotation: None, value, cases, finally, known: Known::default() };
        Expression::Handler(Shared::new(handler))
    }

    fn resource(
        &mut self,
        resource: &typed::Resource,
        span: Span,
        prefix: &mut Prefix,
    ) -> Resource<Expression> {
        let state = self.expression(&resource.state, prefix);
        let cases = resource.cases.iter().map(|(operation, arms)| {
            let arms = arms.iter().map(|arm| self.case_arm(arm)).collect();
            (*operation, function(self.matching(arms, span)))
        });
        Resource { state, cases: cases.collect() }
    }
}

fn function(Abstraction { var, body }: Abstraction) -> Expression {
    Expression::function(var, None, body)
}

fn looping(name: VarId, abstraction: Abstraction, start: Term) -> Computation {
    let group = std::iter::once(Recursive { name, annotation: None, abstraction });
    Computation::LetRec(group.collect(), start)
}
