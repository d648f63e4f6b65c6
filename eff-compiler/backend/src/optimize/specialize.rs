//! Copies a function for the closures and instances that a call passes it.
//!
//! The copy takes the unknown parts of those values as parameters, and knows the rest. This is how
//! a handler comes to see the code behind a thunk, and `map` the function that it applies.

use indexmap::{IndexMap, IndexSet};

use super::simplify::Simplifier;
use crate::ir::*;
use crate::rewrite::prune::Live;

/// How deep into a value its shape is followed.
const MOST_DEPTH: usize = 6;
/// The most unknown parts that a copy takes as parameters.
const MOST_PARTS: usize = 48;
/// How often a copy is itself copied, which bounds recursion that wraps its closure each time.
const MOST_GENERATIONS: usize = 3;
/// The largest function that is copied only for where it returns to.
const COPIED_FOR_RETURN: usize = 80;

/// What is known of a value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Sketch {
    Unknown,
    Const(Const),
    /// The same instance as this earlier unknown part.
    Same(usize),
    Variant(DataId, Tag, Vec<Sketch>),
}

#[derive(Default)]
pub struct Copies {
    pub is_off: bool,
    /// The functions whose closures are copied too, for what they hold.
    closures: IndexSet<FnId>,
    /// Copying these for their returns again would only unroll their recursion.
    for_returns: IndexSet<FnId>,
    functions: IndexMap<(FnId, Vec<Sketch>), FnId>,
    generations: IndexMap<FnId, usize>,
    /// Top-level values of a known shape, with a global for each unknown part.
    globals: IndexMap<GlobalId, Option<(Sketch, Vec<GlobalId>)>>,
}

impl Copies {
    /// The type and the call of a closure that is to be copied.
    fn closure(&self, program: &Program, expr: &Expr) -> Option<(DataId, Call)> {
        let Expr::Construct(data, tag, fields) = expr else { return None };
        let function = program.data[*data].variants[*tag].function?;
        self.closures.contains(&function).then(|| (*data, Call { function, args: fields.clone() }))
    }

    /// Pruning may remove a copy that nothing calls, or a part that nothing reads.
    pub fn forget(&mut self) {
        self.functions.clear();
        for spread in self.globals.values_mut() {
            *spread = None;
        }
    }
}

/// The unknown parts of some values, gathered as their shapes are found.
#[derive(Default)]
struct Parts {
    atoms: Vec<Atom>,
    /// The variants around the current part.
    path: Vec<(DataId, Tag)>,
    ignores_returns: bool,
    has_returns: bool,
}

impl Simplifier<'_> {
    /// Copies the closures that are kept to be applied later, and then handle an instance that they
    /// hold. One that is applied at once has gone by now, so this is done only afterwards.
    pub(super) fn specialize_closures(&mut self, live: Live) -> Live {
        let handles_local = |expr: &Expr| matches!(expr, Expr::Handle(handle) if handle.cases.iter().any(|case| case.instance.var().is_some()));
        let program = &*self.program;
        self.copies.closures =
            live.functions().filter(|&id| program.functions[id].body.any(&handles_local)).collect();
        let builds = |expr: &Expr| self.copies.closure(program, expr).is_some();
        let builders: Vec<_> =
            live.functions().filter(|&id| program.functions[id].body.any(&builds)).collect();
        for builder in &builders {
            self.summaries.swap_remove(builder);
        }
        let live = if builders.is_empty() { live } else { self.settle() };
        self.copies.closures.clear();
        live
    }

    pub(super) fn construct(&mut self, expr: Expr) -> Expr {
        let Some((data, mut call)) = self.copies.closure(self.program, &expr) else { return expr };
        let general = call.function;
        self.specialize(&mut call);
        if call.function == general { expr } else { self.program.closure(data, call) }
    }

    /// The call may await further arguments.
    pub(super) fn specialize(&mut self, call: &mut Call) {
        self.simplify(call.function);
        let generation =
            self.copies.generations.get(&call.function).map_or(1, |generation| generation + 1);
        if self.copies.is_off
            || !self.may_copy(call.function)
            || generation > MOST_GENERATIONS
            || call.args.iter().all(|&arg| self.known(arg).is_none() && arg.ty() != Ty::Instance)
        {
            return;
        }
        let size = self.program.functions[call.function].body.size();
        let mut parts = Parts {
            ignores_returns: size > COPIED_FOR_RETURN
                || self.copies.for_returns.contains(&call.function),
            ..Parts::default()
        };
        let sketchs: Vec<_> = call.args.iter().map(|&arg| self.sketch(arg, &mut parts)).collect();
        if sketchs.iter().all(|sketch| *sketch == Sketch::Unknown) || parts.atoms.len() > MOST_PARTS
        {
            return;
        }
        let key = (call.function, sketchs);
        let function = match self.copies.functions.get(&key) {
            Some(&copy) => copy,
            None if self.budget.spend(size) => {
                let copy = self.copy(call.function, &key.1, &parts.atoms);
                self.copies.generations.insert(copy, generation);
                if parts.ignores_returns || parts.has_returns {
                    self.copies.for_returns.insert(copy);
                }
                self.copies.functions.insert(key, copy);
                self.simplify(copy);
                copy
            }
            None => return,
        };
        *call = Call { function, args: parts.atoms };
    }

    fn copy(&mut self, general: FnId, sketchs: &[Sketch], parts: &[Atom]) -> FnId {
        let Function { name, params: old, result, body } = self.program.functions[general].clone();
        let (mut params, mut code, mut next) = (self.program.vars_like(parts), Code::default(), 0);
        for (&param, sketch) in old.iter().zip(sketchs) {
            let value = self.rebuild(sketch, &atoms(&params), &mut next, &mut code);
            code.0.push(Stmt::Let(param, Expr::Atom(value)));
        }
        params.extend_from_slice(&old[sketchs.len()..]);
        self.program.define(&name, params, result, code.finish(body))
    }

    fn sketch(&self, value: Atom, parts: &mut Parts) -> Sketch {
        let start = parts.atoms.len();
        let sketch = match (value, value.ty()) {
            (Atom::Const(constant), Ty::Instance) => Sketch::Const(constant),
            (_, Ty::Instance) => parts
                .atoms
                .iter()
                .position(|&part| part == value)
                .map_or(Sketch::Unknown, Sketch::Same),
            (_, Ty::Data(data)) => {
                self.variant_sketch(value, data, parts).unwrap_or(Sketch::Unknown)
            }
            _ => Sketch::Unknown,
        };
        if sketch == Sketch::Unknown {
            parts.atoms.truncate(start);
            parts.atoms.push(value);
        }
        sketch
    }

    /// Only closures and instances are worth knowing, and the tuples and records that hold them.
    fn variant_sketch(&self, value: Atom, data: DataId, parts: &mut Parts) -> Option<Sketch> {
        let (tag, fields) = self.known(value)?;
        let is_return = |data: DataId| matches!(self.program.data[data].kind, DataKind::Return(_));
        let Data { kind, variants, .. } = &self.program.data[data];
        // Chains of returns grow with the recursion, so only the first link counts. A case or a state
        // is passed on at each call, and a copy would have to build it again.
        let is_ignored = matches!(kind, DataKind::Case(_) | DataKind::Delayed(_))
            || is_return(data)
                && (parts.ignores_returns || parts.path.iter().any(|outer| is_return(outer.0)));
        let is_wrapper = matches!(kind, DataKind::Plain | DataKind::Outcome);
        if is_ignored
            || is_wrapper && variants.len() > 1
            || parts.path.len() == MOST_DEPTH
            || parts.path.contains(&(data, tag))
        {
            return None;
        }
        parts.has_returns |= is_return(data);
        parts.path.push((data, tag));
        let sketchs: Vec<_> = fields.iter().map(|&field| self.sketch(field, parts)).collect();
        parts.path.pop();
        (!is_wrapper || sketchs.iter().any(|sketch| *sketch != Sketch::Unknown))
            .then_some(Sketch::Variant(data, tag, sketchs))
    }

    /// Builds a value of the shape from the parts from `next` on.
    fn rebuild(
        &mut self,
        sketch: &Sketch,
        parts: &[Atom],
        next: &mut usize,
        code: &mut Code,
    ) -> Atom {
        match sketch {
            Sketch::Unknown => parts[std::mem::replace(next, *next + 1)],
            Sketch::Const(constant) => Atom::Const(*constant),
            Sketch::Same(earlier) => parts[*earlier],
            Sketch::Variant(data, tag, sketchs) => {
                let fields: Vec<_> =
                    sketchs.iter().map(|sketch| self.rebuild(sketch, parts, next, code)).collect();
                self.bind(code, Ty::Data(*data), Expr::construct(*data, *tag, fields))
            }
        }
    }

    /// Also stores the unknown parts of a top-level value, so that its readers can know its shape.
    pub(super) fn spread_global(&mut self, global: GlobalId, value: Atom, code: &mut Code) {
        if self.copies.globals.contains_key(&global) {
            return;
        }
        let mut parts = Parts::default();
        let sketch = self.sketch(value, &mut parts);
        let spread = (sketch != Sketch::Unknown && parts.atoms.len() <= MOST_PARTS).then(|| {
            let store = |part: Atom| {
                let global = self.program.globals.push(part.ty());
                code.prim(self.program, Ty::UNIT, Prim::WriteGlobal(global), &[part]);
                global
            };
            (sketch, parts.atoms.into_iter().map(store).collect())
        });
        self.copies.globals.insert(global, spread);
    }

    pub(super) fn gather_global(&mut self, global: GlobalId, code: &mut Code) -> Option<Atom> {
        let (sketch, globals) = self.copies.globals.get(&global)?.clone()?;
        let read = |global: GlobalId| {
            let ty = self.program.globals[global];
            code.prim(self.program, ty, Prim::ReadGlobal(global), &[])
        };
        let parts: Vec<_> = globals.into_iter().map(read).collect();
        Some(self.rebuild(&sketch, &parts, &mut 0, code))
    }
}
