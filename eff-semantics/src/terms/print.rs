//! Core terms and types as text, on one line.

use std::fmt::Write;
use std::ops::Range;

use eff_compiler::table::Id;

use super::grammar::{Abstraction, Call, Computation, Expression, Handler, Pattern};
use crate::data::{self, Data};
use crate::shared::deep;
use crate::signature::{Binder, Dirty, InstanceId, OperationId, Signature, Type, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// The paper's, where a call shows its continuation, without annotations.
    Paper,
    /// Eff source without annotations.
    Source,
    /// Eff source with every annotation that the term has.
    Annotated,
}

pub struct Printer<'a> {
    signature: &'a Signature,
    notation: Notation,
    text: String,
    marked: Option<(&'a Computation, Range<usize>)>,
}

/// Prints the text and calls the methods in turn: `put!(self, "val ", atom(e))`.
macro_rules! put {
    ($printer:ident, $($text:literal)? $($method:ident($($argument:expr),*))? $(, $($rest:tt)+)?) => {{
        $($printer.text.push_str($text);)?
        $($printer.$method($($argument),*);)?
        $(put!($printer, $($rest)+);)?
    }};
}

impl<'a> Printer<'a> {
    pub fn new(signature: &'a Signature, notation: Notation) -> Self {
        Self { signature, notation, text: String::new(), marked: None }
    }

    pub fn print(mut self, computation: &Computation) -> String {
        self.computation(computation);
        self.text
    }

    /// The text of `computation`, and where its subterm `part` is in that text.
    pub fn locate(
        mut self,
        computation: &Computation,
        part: &'a Computation,
    ) -> (String, Range<usize>) {
        self.marked = Some((part, 0..0));
        self.computation(computation);
        (self.text, self.marked.map_or(0..0, |(_, range)| range))
    }

    pub fn print_dirty(mut self, dirty: &Dirty) -> String {
        self.dirty(dirty);
        self.text
    }

    /// The declarations of the effects and instances that annotated terms presume.
    pub fn declarations(mut self) -> String {
        let signature = self.signature;
        for (effect, declaration) in signature.types.iter() {
            put!(self, "type ", word(&declaration.name), " = effect");
            for (_, operation) in signature.operations.iter().filter(|(_, op)| op.effect == effect)
            {
                if let Some((parameter, result)) = &operation.annotation {
                    put!(self, " operation ", word(&operation.name));
                    put!(self, " : ", ty(parameter), " -> ", ty(result));
                }
            }
            put!(self, " end\n");
        }
        for (_, fixed) in signature.instances.iter() {
            let effect = &signature.types[fixed.effect].name;
            put!(self, "instance ", var(fixed.name), " : ", word(effect), "\n");
        }
        self.text
    }

    fn computation(&mut self, computation: &Computation) {
        let start = self.text.len();
        deep(|| self.form(computation));
        if let Some((part, range)) = &mut self.marked
            && std::ptr::eq(*part, computation)
        {
            *range = start..self.text.len();
        }
    }

    fn form(&mut self, computation: &Computation) {
        match computation {
            Computation::Val(e) => put!(self, "val ", atom(e)),
            Computation::Call(call) => self.call(call),
            Computation::With(e, c) => put!(self, "with ", atom(e), " handle ", computation(c)),
            Computation::If(e, c1, c2) => {
                put!(self, "if ", atom(e), " then ", closed(c1), " else ", closed(c2))
            }
            Computation::Absurd(e, annotation) => match self.shown(annotation) {
                Some(annotation) => put!(self, "(absurd ", atom(e), " : ", dirty(annotation), ")"),
                None => put!(self, "absurd ", atom(e)),
            },
            Computation::Apply(e1, e2, _) => put!(self, atom(e1), " ", atom(e2)),
            Computation::Match(e, arms, _) => {
                put!(self, "(match ", atom(e), " with");
                for (pattern, c) in arms {
                    put!(self, " | ", pattern(pattern), " -> ", computation(c));
                }
                put!(self, ")");
            }
            Computation::Let(c1, Abstraction { var, body }) => {
                put!(self, "let ", binder(*var), " = ", closed(c1), " in ", computation(body))
            }
            Computation::LetRec(group, c) => {
                for (index, function) in group.iter().enumerate() {
                    let Abstraction { var, body } = &function.abstraction;
                    let annotation = self.shown(&function.annotation);
                    self.word(if index == 0 { "let rec " } else { " and " });
                    put!(self, var(function.name), " ", typed(*var, annotation.map(|a| &a.0)));
                    if let Some((_, result)) = annotation {
                        put!(self, " : ", dirty(result));
                    }
                    put!(self, " = ", closed(body));
                }
                put!(self, " in ", computation(c));
            }
            Computation::Primitive(primitive, es, _) => {
                put!(self, "%", word(primitive.name()));
                es.iter().for_each(|e| put!(self, " ", atom(e)));
            }
            Computation::New(new) => {
                put!(self, "new ", word(&self.signature.types[new.effect].name));
                if let Some(resource) = &new.resource {
                    put!(self, " @ ", atom(&resource.state), " with");
                    for (op, case) in &resource.cases {
                        put!(self, " operation ", operation(*op), " = ", atom(case));
                    }
                    put!(self, " end");
                }
            }
        }
    }

    fn call(&mut self, Call { instance, operation, parameter, continuation }: &Call) {
        let Abstraction { var, body } = continuation;
        if self.notation == Notation::Paper {
            put!(self, atom(instance), "#", operation(*operation), "(", atom(parameter), "; ");
            put!(self, binder(*var), ". ", computation(body), ")");
        } else {
            put!(self, "(let ", binder(*var), " = ", atom(instance), "#", operation(*operation));
            put!(self, " ", atom(parameter), " in ", computation(body), ")");
        }
    }

    /// Prints a computation so that it does not reach into what follows.
    fn closed(&mut self, c: &Computation) {
        use Computation::{If, Let, LetRec, With};
        match c {
            With(..) | If(..) | Let(..) | LetRec(..) => put!(self, "(", computation(c), ")"),
            _ => self.computation(c),
        }
    }

    fn atom(&mut self, expression: &Expression) {
        if let Some(name) = expression.known().and_then(|known| known.name.get()) {
            return self.var(name);
        }
        match expression {
            Expression::Var(var) => self.var(*var),
            Expression::Data(Data::Instance(instance)) => {
                self.binder(instance.name);
                if let Some(serial) = instance.serial {
                    let _ = write!(self.text, "@{serial}");
                }
            }
            Expression::Data(_) | Expression::Closed(_) => self.data(expression, Self::atom),
            Expression::Succ(e) => put!(self, "(succ ", atom(e), ")"),
            Expression::Generic(e, op) => put!(self, atom(e), "#", operation(*op)),
            Expression::Function(function) => {
                let Abstraction { var, body } = &function.abstraction;
                let parameter = self.shown(&function.parameter);
                put!(self, "(fun ", typed(*var, parameter), " -> ", computation(body), ")");
            }
            Expression::Handler(handler) => self.handler(handler),
        }
    }

    fn handler(&mut self, handler: &Handler) {
        let annotation = self.shown(&handler.annotation);
        let Abstraction { var, body } = &handler.value;
        put!(self, "(handler val ", typed(*var, annotation.map(|a| &a.0)), " -> ", closed(body));
        for case in &handler.cases {
            put!(self, " | ", atom(&case.instance), "#", operation(case.operation), " ");
            // The annotation of the continuation stands for that of `nil`, which has no syntax.
            let types =
                annotation.zip(self.signature.operations[case.operation].annotation.as_ref());
            let k = types.map(|(h, op)| Type::function(op.1.clone(), h.1.clone()));
            put!(self, pattern(&case.parameter), " ", typed(case.continuation, k.as_ref()));
            put!(self, " -> ", closed(&case.body));
        }
        if let Some(Abstraction { var, body }) = &handler.finally {
            put!(self, " | finally ", binder(*var), " -> ", closed(body));
        }
        if let Some((ingoing, outgoing)) = annotation {
            put!(self, " : ", ty(ingoing), " => ", dirty(outgoing));
        }
        put!(self, ")");
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Bind(binder) => self.binder(*binder),
            Pattern::Data(_) => self.data(pattern, Self::pattern),
            Pattern::Succ(inner) => put!(self, "(succ ", pattern(inner), ")"),
            Pattern::As(inner, var) => put!(self, "(", pattern(inner), " as ", var(*var), ")"),
            Pattern::Or(alternatives) => {
                put!(self, "(", pattern(&alternatives[0]));
                for alternative in &alternatives[1..] {
                    put!(self, " | ", pattern(alternative));
                }
                put!(self, ")");
            }
        }
    }

    fn data<V: data::Value>(&mut self, value: &V, leaf: fn(&mut Self, &V)) {
        let text = data::show_atom(value, self.signature, &|value| {
            let mut printer = Self::new(self.signature, self.notation);
            leaf(&mut printer, value);
            printer.text
        });
        self.word(&text);
    }

    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Bool => self.word("bool"),
            Type::Nat => self.word("nat"),
            Type::Unit => self.word("unit"),
            Type::Empty => self.word("empty"),
            Type::Function(sides) => put!(self, "(", ty(&sides.0), " -> ", dirty(&sides.1), ")"),
            Type::Handler(sides) => put!(self, "(", dirty(&sides.0), " => ", dirty(&sides.1), ")"),
            Type::Effect(effect, region) => {
                put!(self, "(", word(&self.signature.types[*effect].name), "^");
                self.set(region, |this, instance| this.fixed(*instance));
                put!(self, ")");
            }
        }
    }

    fn dirty(&mut self, dirty: &Dirty) {
        put!(self, ty(&dirty.ty), " ! ");
        self.set(&dirty.dirt, |this, (i, op)| put!(this, fixed(*i), "#", operation(*op)));
    }

    fn set<T>(&mut self, items: impl IntoIterator<Item = T>, item: impl Fn(&mut Self, T)) {
        self.word("{");
        for (index, each) in items.into_iter().enumerate() {
            self.word(if index == 0 { "" } else { ", " });
            item(self, each);
        }
        self.word("}");
    }

    fn shown<'t, T>(&self, annotation: &'t Option<T>) -> Option<&'t T> {
        annotation.as_ref().filter(|_| self.notation == Notation::Annotated)
    }

    fn typed(&mut self, binder: Binder, annotation: Option<&Type>) {
        match annotation {
            Some(annotation) => put!(self, "(", binder(binder), " : ", ty(annotation), ")"),
            None => self.binder(binder),
        }
    }

    fn binder(&mut self, binder: Binder) {
        match binder {
            Some(var) => self.var(var),
            None => self.word("_"),
        }
    }

    fn var(&mut self, var: VarId) {
        let vars = &self.signature.vars;
        let _ = match vars.get(var) {
            Some(name) if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                write!(self.text, "{name}")
            }
            Some(operator) => write!(self.text, "({operator})"),
            None => write!(self.text, "y{}", var.index() - vars.len() + 1),
        };
    }

    fn fixed(&mut self, instance: InstanceId) {
        self.var(self.signature.instances[instance].name);
    }

    fn operation(&mut self, operation: OperationId) {
        self.word(&self.signature.operations[operation].name);
    }

    fn word(&mut self, word: &str) {
        self.text.push_str(word);
    }
}
