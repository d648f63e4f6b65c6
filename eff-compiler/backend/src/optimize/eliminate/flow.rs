//! Which closures each variable can hold.
//!
//! Calls are not told apart, nor are the values of one variant. A closure type that Rust can get
//! hold of counts as one place, since its values can come back anywhere.

use base::typed::Primitive;
use indexmap::{IndexMap, IndexSet};

use crate::ir::*;
use crate::rewrite::prune::Live;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Closure {
    Built(Tag, FnId),
    /// The continuation that this case of a handler takes. It has no variant yet.
    Continuation(FnId, OpId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Var(Var),
    Const(DataId, Tag),
    Result(FnId),
    /// Of the handlers that have this case.
    Answer(FnId),
    Field(DataId, Tag, usize),
    Global(GlobalId),
    /// All those that hold this type.
    Cells(Ty),
    Parameter(OpId),
    Resumed(OpId),
    Exposed(DataId),
}

/// A place that holds closures of a type, or `None` if its type is not a closure.
type Slot = Option<Place>;

pub struct Flow {
    exposed: IndexSet<DataId>,
    holds: IndexMap<Place, IndexSet<Closure>>,
}

impl Flow {
    pub fn new(program: &Program, live: &Live) -> Self {
        let flow = Self { exposed: exposed(program), holds: IndexMap::new() };
        let mut solver = Solver {
            program,
            flow,
            edges: IndexMap::new(),
            applications: IndexMap::new(),
            pending: Vec::new(),
        };
        for function in live.functions() {
            let Function { result, body, .. } = &program.functions[function];
            solver.block(body, solver.slot(Place::Result(function), *result));
        }
        while let Some((place, closure)) = solver.pending.pop() {
            for to in solver.edges.get(&place).cloned().unwrap_or_default() {
                solver.add(Some(to), closure);
            }
            for (argument, result, ty) in
                solver.applications.get(&place).cloned().unwrap_or_default()
            {
                solver.apply(closure, ty, argument, result);
            }
        }
        solver.flow
    }

    pub fn closures(&self, atom: Atom) -> impl Iterator<Item = Closure> {
        self.holds.get(&self.place(atom)).into_iter().flatten().copied()
    }

    fn place(&self, closure: Atom) -> Place {
        let data = closure.ty().data();
        match closure {
            _ if self.exposed.contains(&data) => Place::Exposed(data),
            Atom::Const(Const::Tag(_, tag)) => Place::Const(data, tag),
            _ => closure.var().map_or(Place::Exposed(data), Place::Var),
        }
    }
}

/// The types that pass between the program and Rust, and those inside them.
fn exposed(program: &Program) -> IndexSet<DataId> {
    let mut pending = Vec::new();
    for &entry in &program.entries {
        let Function { params, result, .. } = &program.functions[entry];
        pending.extend(params.iter().map(|param| param.ty));
        pending.push(*result);
    }
    for (_, host) in program.hosts.iter() {
        pending.extend_from_slice(&host.params);
        pending.push(host.result);
    }
    let mut exposed = IndexSet::new();
    while let Some(ty) = pending.pop() {
        if let Ty::Data(data) = ty
            && exposed.insert(data)
            && program.data[data].signature().is_none()
        {
            for variant in &program.data[data].variants {
                pending.extend_from_slice(&variant.fields);
            }
        }
    }
    exposed
}

struct Solver<'a> {
    program: &'a Program,
    flow: Flow,
    edges: IndexMap<Place, IndexSet<Place>>,
    /// Where a place is applied: the argument, the result and the closure's type.
    applications: IndexMap<Place, Vec<(Slot, Slot, Ty)>>,
    pending: Vec<(Place, Closure)>,
}

impl Solver<'_> {
    fn slot(&self, place: Place, ty: Ty) -> Slot {
        let Ty::Data(data) = ty else { return None };
        self.program.data[data].signature()?;
        Some(if self.flow.exposed.contains(&data) { Place::Exposed(data) } else { place })
    }

    fn var(&self, var: Var) -> Slot {
        self.slot(Place::Var(var), var.ty)
    }

    fn atom(&mut self, atom: Atom) -> Slot {
        let Atom::Const(Const::Tag(data, tag)) = atom else { return self.var(atom.var()?) };
        let slot = self.slot(Place::Const(data, tag), atom.ty());
        self.construct(data, tag, &[], slot);
        slot
    }

    fn add(&mut self, slot: Slot, closure: Closure) {
        if let Some(place) = slot
            && self.flow.holds.entry(place).or_default().insert(closure)
        {
            self.pending.push((place, closure));
        }
    }

    fn edge(&mut self, from: Slot, to: Slot) {
        if let Some((from, to)) = from.zip(to)
            && self.edges.entry(from).or_default().insert(to)
        {
            let held = self.flow.holds.get(&from).cloned().unwrap_or_default();
            for closure in held {
                self.add(Some(to), closure);
            }
        }
    }

    /// From the atom into a place of its type.
    fn store(&mut self, atom: Atom, place: Place) {
        let from = self.atom(atom);
        self.edge(from, self.slot(place, atom.ty()));
    }

    fn load(&mut self, place: Place, ty: Ty, to: Slot) {
        self.edge(self.slot(place, ty), to);
    }

    fn open(&mut self, data: DataId, tag: Tag, fields: &[Var]) {
        for (place, &field) in fields.iter().enumerate() {
            self.load(Place::Field(data, tag, place), field.ty, self.var(field));
        }
    }

    fn construct(&mut self, data: DataId, tag: Tag, fields: &[Atom], to: Slot) {
        for (place, &field) in fields.iter().enumerate() {
            self.store(field, Place::Field(data, tag, place));
        }
        if let Some(function) = self.program.data[data].variants[tag].function {
            self.open(data, tag, &self.program.functions[function].params[..fields.len()]);
            self.add(to, Closure::Built(tag, function));
        }
    }

    /// The call may await further arguments, whose parameters are returned.
    fn call(&mut self, call: &Call, to: Slot) -> Vec<Var> {
        let Function { params, result, .. } = &self.program.functions[call.function];
        for (&param, &arg) in params.iter().zip(&call.args) {
            self.store(arg, Place::Var(param));
        }
        self.load(Place::Result(call.function), *result, to);
        params[call.args.len()..].to_vec()
    }

    fn apply(&mut self, closure: Closure, ty: Ty, argument: Slot, to: Slot) {
        let Signature { parameter, result } = self.program.signature(ty);
        let (into, out) = match closure {
            Closure::Built(_, function) => {
                let params = &self.program.functions[function].params;
                (Place::Var(params[params.len() - 1]), Place::Result(function))
            }
            Closure::Continuation(case, op) => (Place::Resumed(op), Place::Answer(case)),
        };
        self.edge(argument, self.slot(into, parameter));
        self.load(out, result, to);
    }

    fn block(&mut self, block: &Block, to: Slot) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, expr) => self.expr(expr, self.var(*var)),
                Stmt::Unpack(value, tag, fields) => self.open(value.ty().data(), *tag, fields),
            }
        }
        self.expr(&block.tail, to);
    }

    fn expr(&mut self, expr: &Expr, to: Slot) {
        let program = self.program;
        match expr {
            Expr::Atom(atom) => {
                let from = self.atom(*atom);
                self.edge(from, to);
            }
            Expr::Prim(prim, args) => self.prim(*prim, args, to),
            Expr::Construct(data, tag, fields) => self.construct(*data, *tag, fields, to),
            Expr::Call(call) => _ = self.call(call, to),
            Expr::Apply(closure, argument) => {
                let application = (self.atom(*argument), to, closure.ty());
                if let Some(place) = self.atom(*closure) {
                    self.applications.entry(place).or_default().push(application);
                }
            }
            Expr::Match(subject, arms) => {
                for arm in arms {
                    if let Some(tag) = arm.tag {
                        self.open(subject.ty().data(), tag, &arm.fields);
                    }
                    self.block(&arm.body, to);
                }
            }
            Expr::Perform(perform) => {
                self.store(perform.parameter, Place::Parameter(perform.op));
                self.load(Place::Resumed(perform.op), program.ops[perform.op].result, to);
                self.expr(&perform.answer(program), to);
            }
            Expr::Handle(handle) => self.handle(handle, to),
        }
    }

    fn prim(&mut self, prim: Prim, args: &[Atom], to: Slot) {
        match (prim, args) {
            (Prim::ReadGlobal(global), _) => {
                self.load(Place::Global(global), self.program.globals[global], to)
            }
            (Prim::WriteGlobal(global), &[value]) => self.store(value, Place::Global(global)),
            (Prim::ReadCell, &[cell]) => {
                let ty = self.program.data[cell.ty().data()].variants[0].fields[0];
                self.load(Place::Cells(ty), ty, to);
            }
            // A collection counts as a cell for its items, which are of its last type argument.
            (Prim::Library(Primitive::ArrayGet | Primitive::MapGet), &[collection, _]) => {
                let types = &self.program.data[collection.ty().data()].variants[0].fields;
                self.load(Place::Cells(types[types.len() - 1]), types[types.len() - 1], to);
            }
            (Prim::Optional(_, option), _) => {
                let ty = self.program.data[option].variants[1].fields[0];
                self.load(Place::Cells(ty), ty, self.slot(Place::Field(option, 1, 0), ty));
            }
            // Any other primitive that takes a closure puts it in a cell, or hands it to Rust.
            _ => args.iter().for_each(|&arg| self.store(arg, Place::Cells(arg.ty()))),
        }
    }

    fn handle(&mut self, handle: &Handle, to: Slot) {
        let program = self.program;
        let handled = self.call(&handle.value, to)[0];
        self.call(&handle.body, self.var(handled));
        for case in &handle.cases {
            let awaited = self.call(&case.call, to);
            self.load(Place::Parameter(case.op), awaited[0].ty, self.var(awaited[0]));
            self.add(self.var(awaited[1]), Closure::Continuation(case.call.function, case.op));
            let answer = program.functions[case.call.function].result;
            let resumed = self.slot(Place::Answer(case.call.function), answer);
            for part in handle.cases.iter().map(|case| &case.call).chain(Some(&handle.value)) {
                self.load(Place::Result(part.function), answer, resumed);
            }
        }
    }
}
