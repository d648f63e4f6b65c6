//! Terms, other than functions, handlers and resources.

use base::source::Span;
use base::typed::{Binding, Definition, For, LabelId, Literal, Statement, Term, TermKind};

use super::Lowerer;
use crate::ir::*;

pub const NIL: Tag = 0;
pub const CONS: Tag = 1;

/// A longer list of computations is built backwards and reversed, so that few values are live at once.
const SHORT_LIST: usize = 16;

impl<'a> Lowerer<'a> {
    pub(super) fn atom(&mut self, term: &'a Term) -> Atom {
        let (expr, ty) = (self.expr(term), self.ty(term.skeleton));
        self.bind(ty, expr)
    }

    pub(super) fn atoms(&mut self, terms: &'a [Term]) -> Vec<Atom> {
        terms.iter().map(|term| self.atom(term)).collect()
    }

    /// Adds to the current block all of the term but its last step, which it returns.
    pub(super) fn expr(&mut self, term: &'a Term) -> Expr {
        match &term.kind {
            TermKind::Var(var, arguments) => match self.instantiate(*var, arguments, term.span) {
                Some(call) => self.partial(call),
                None => Expr::Atom(match self.current.locals.get(var) {
                    Some(&local) => local,
                    None => self.load(&self.globals[var].clone()),
                }),
            },
            TermKind::Input(input) => Expr::Atom(self.load(&self.inputs[input].clone())),
            TermKind::Literal(literal) => {
                let ty = self.ty(term.skeleton);
                Expr::Atom(self.literal(literal, ty))
            }
            TermKind::Tuple(parts) => {
                let (parts, data) = (self.atoms(parts), self.filled(term.skeleton));
                Expr::Atom(self.pack(data, parts))
            }
            TermKind::List(items) => self.list(term, items),
            TermKind::Label(label, payload) => self.label(term, *label, payload.as_deref()),
            TermKind::Record(written) => {
                let mut fields = vec![Atom::UNIT; written.len()];
                for (place, field) in written {
                    fields[*place] = self.atom(field);
                }
                Expr::construct(self.filled(term.skeleton), 0, fields)
            }
            TermKind::Field(record, place) => {
                let record = self.atom(record);
                Expr::Atom(self.unpack(record)[*place])
            }
            TermKind::Function(_) => self.lambda(term),
            TermKind::Apply(function, arguments) => self.apply(function, arguments, term.span),
            TermKind::Primitive(primitive, arguments) => {
                let (args, ty) = (self.atoms(arguments), self.ty(term.skeleton));
                self.primitive(*primitive, args, ty, term.span)
            }
            TermKind::Block(statements, last) => {
                for statement in statements {
                    match statement {
                        Statement::Let(definition) => self.definition(definition),
                        Statement::Do(block @ Term { kind: TermKind::Rust(..), .. }) => {
                            let call = self.rust_block(block);
                            self.bind(Ty::UNIT, call);
                        }
                        Statement::Do(term) => _ = self.atom(term),
                    }
                }
                self.expr(last)
            }
            TermKind::If(test, yes, no) => {
                let test = self.atom(test);
                Expr::branch(
                    test,
                    self.block(|this| this.expr(yes)),
                    self.block(|this| this.expr(no)),
                )
            }
            TermKind::Match(subject, arms) => {
                let (subject, ty) = (self.atom(subject), self.ty(term.skeleton));
                self.match_arms(subject, arms, ty, term.span)
            }
            TermKind::While(test, body) => self.while_loop(test, body),
            TermKind::For(each) => self.for_loop(each),
            TermKind::Operation(instance, operation) => {
                self.generic_effect(term, instance, *operation)
            }
            TermKind::Handler(handler) => self.handler(term, handler),
            TermKind::With(handler, body) => self.with(handler, body),
            TermKind::New(resource) => {
                let effect = self.ty(term.skeleton).data();
                let resource = self.resource(effect, resource.as_deref());
                let identity = self.prim(Ty::Instance, Prim::FreshInstance, &[]);
                Expr::Atom(self.pack(effect, vec![identity, resource]))
            }
            TermKind::Annotated(term, _) => self.expr(term),
            TermKind::Rust(..) => self.rust_block(term),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, ty: Ty) -> Atom {
        match literal {
            Literal::Unit => Atom::UNIT,
            Literal::Bool(value) => Atom::bool(*value),
            Literal::Integer(value) => integer(*value, ty),
            Literal::Float(value) => Atom::Const(Const::Float(value.to_bits())),
            Literal::Char(value) => Atom::Const(Const::Char(*value)),
            Literal::String(text) => self.program.text(text),
        }
    }

    fn definition(&mut self, definition: &'a Definition) {
        if definition.recursive {
            self.define_statics(&definition.bindings);
        } else {
            for binding in &definition.bindings {
                self.binding(binding);
            }
        }
    }

    pub(super) fn binding(&mut self, binding: &'a Binding) {
        let is_static =
            !binding.params.is_empty() || matches!(binding.term.bare().kind, TermKind::Function(_));
        // A match that can fail does so here, whether or not its variables are used.
        if !is_static || !self.is_irrefutable(&binding.pattern) {
            let value = self.atom(&binding.term);
            self.bind_pattern(&binding.pattern, value);
        }
        if is_static {
            self.define_statics(std::slice::from_ref(binding));
        }
    }

    fn label(&mut self, term: &Term, label: LabelId, payload: Option<&'a Term>) -> Expr {
        let fields = match payload.map(|payload| self.atom(payload)) {
            Some(tuple) if self.is_spread(label) => self.unpack(tuple),
            payload => payload.into_iter().collect(),
        };
        Expr::construct(self.filled(term.skeleton), self.source.labels[label].index, fields)
    }

    fn list(&mut self, term: &Term, items: &'a [Term]) -> Expr {
        let data = self.filled(term.skeleton);
        let nil = Atom::tag(data, NIL);
        let mut prepend = |rest, item| {
            let item = self.atom(item);
            self.construct(data, CONS, vec![item, rest])
        };
        if items.iter().all(Term::is_value) {
            return Expr::Atom(items.iter().rfold(nil, prepend));
        }
        if items.len() > SHORT_LIST {
            let reversed = items.iter().fold(nil, &mut prepend);
            return Expr::call(self.reverse_onto(data), vec![reversed, nil]);
        }
        let items = self.atoms(items);
        Expr::Atom(
            items.into_iter().rfold(nil, |rest, item| self.construct(data, CONS, vec![item, rest])),
        )
    }

    fn reverse_onto(&mut self, list: DataId) -> FnId {
        self.fold_list("reverse", list, Ty::Data(list), |this, done, item| {
            this.construct(list, CONS, vec![item, done])
        })
    }

    /// A function of a list and a start, which takes `step` over the items from the left.
    pub(super) fn fold_list(
        &mut self,
        name: &str,
        list: DataId,
        ty: Ty,
        step: impl FnOnce(&mut Self, Atom, Atom) -> Atom,
    ) -> FnId {
        let params = self.program.vars(&[Ty::Data(list), ty]);
        let (items, done) = (Atom::Var(params[0]), Atom::Var(params[1]));
        let function = self.program.declare(name, params, ty);
        let fields = self.program.field_vars(list, CONS);
        let more = self.block(|this| {
            let done = step(this, done, Atom::Var(fields[0]));
            Expr::call(function, vec![Atom::Var(fields[1]), done])
        });
        let arms = vec![Arm::new(NIL, Vec::new(), done), Arm::new(CONS, fields, more)];
        self.program.functions[function].body = Expr::Match(items, arms).into();
        function
    }

    fn apply(&mut self, function: &'a Term, arguments: &'a [Term], span: Span) -> Expr {
        let known = match &function.bare().kind {
            TermKind::Var(var, types) => self.instantiate(*var, types, span),
            _ => None,
        };
        let (mut applied, taken) = match (known, &function.bare().kind) {
            (Some(call), _) => {
                let taken = self.missing(&call).min(arguments.len());
                let args = self.atoms(&arguments[..taken]);
                (self.partial(call.with(&args)), taken)
            }
            (None, TermKind::Operation(instance, operation)) => {
                let (instance, parameter) = (self.atom(instance), self.atom(&arguments[0]));
                let site = self.site(span);
                (self.perform(instance, *operation, parameter, site), 1)
            }
            (None, _) => (self.expr(function), 0),
        };
        let mut ty = self.ty(function.skeleton);
        for (place, argument) in arguments.iter().enumerate() {
            if place >= taken {
                applied = Expr::Apply(self.bind(ty, applied), self.atom(argument));
            }
            ty = self.program.signature(ty).result;
        }
        applied
    }

    /// Makes a function of `counters` and what the body uses, and calls it on `start`.
    ///
    /// The body is given the call of the next turn, which awaits the counters.
    fn looping(
        &mut self,
        terms: &[&'a Term],
        start: &[Atom],
        mut lower: impl FnMut(&mut Self, &Call, &[Atom]) -> Expr,
    ) -> Call {
        let captures = self.captures(terms.to_vec());
        let counters: Vec<_> = start.iter().map(|atom| atom.ty()).collect();
        let function = self.program.functions.next_id();
        let call = self.lift("loop", &captures, (&counters, Ty::UNIT), &mut |this, counters| {
            let args: Vec<_> = captures.iter().map(|var| this.current.locals[var]).collect();
            lower(this, &Call { function, args }, counters)
        });
        call.with(start)
    }

    fn while_loop(&mut self, test: &'a Term, body: &'a Term) -> Expr {
        Expr::Call(self.looping(&[test, body], &[], |this, again, _| {
            let test = this.atom(test);
            let turn = this.block(|this| {
                this.atom(body);
                again.clone()
            });
            Expr::branch(test, turn, Atom::UNIT)
        }))
    }

    fn for_loop(&mut self, each: &'a For) -> Expr {
        let (from, to) = (self.atom(&each.from), self.atom(&each.to));
        let (step, ordered) = if each.downwards {
            (Arithmetic::Subtract, [to, from])
        } else {
            (Arithmetic::Add, [from, to])
        };
        let first = self.looping(&[&each.body], &[from, to], |this, again, counters| {
            let (index, last) = (counters[0], counters[1]);
            this.current.locals.insert(each.var, index);
            this.atom(&each.body);
            let next = this.block(|this| {
                let next =
                    this.prim(index.ty(), Prim::Wrapping(step), &[index, integer(1, index.ty())]);
                again.with(&[next, last])
            });
            let rest = Block::if_equal(&mut this.program, index, last, Atom::UNIT, next);
            this.current.code.splice(rest)
        });
        let runs = self.prim(Ty::BOOL, Prim::Test(Relation::LessOrEqual), &ordered);
        Expr::branch(runs, first, Atom::UNIT)
    }
}

/// The number is in the range of the type.
pub fn integer(value: i128, ty: Ty) -> Atom {
    Atom::Const(if ty == Ty::NAT { Const::Nat(value as u64) } else { Const::Int(value as i64) })
}
