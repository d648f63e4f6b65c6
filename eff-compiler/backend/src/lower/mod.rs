//! From the typed tree to the intermediate language: one copy of each function for each type it is
//! used at, closures made explicit, and patterns turned into tests.

mod access;
mod built;
mod collection;
mod crossing;
mod decision;
mod export;
mod function;
mod handler;
mod host;
mod listed;
mod pattern;
mod primitive;
mod resource;
mod sharing;
mod structural;
mod tasks;
mod term;
mod traits;
mod types;

use base::diagnostic::Diagnostic;
use base::source::{Sources, Span};
use base::typed::{self, Binding, InputId, Phrase, TermKind, VarId};
use indexmap::IndexMap;

use self::function::Lifted;
use self::host::Blocks;
use self::listed::Listing;
use self::types::{Substitution, Types};
use super::error::Refusal;
use super::interface::Interface;
use super::ir::*;

/// Inside the prelude, the place in the user's program from which it was reached. Functions
/// capture it like any other variable.
const CALLER: VarId = VarId(u32::MAX);

/// The program's first entry is a function of its inputs, which runs its phrases.
pub fn lower(
    source: &typed::Program,
    sources: &Sources,
    exports: &[typed::ExportType],
) -> Result<(Program, Interface), Vec<Diagnostic>> {
    let mut lowerer = Lowerer {
        source,
        sources,
        program: Program::new(),
        types: Types::default(),
        current: Current::default(),
        lifted: Lifted::default(),
        globals: IndexMap::new(),
        inputs: IndexMap::new(),
        interface: Interface::new(source),
        blocks: Blocks::new(source),
        listed: Listing::default(),
        shared: sharing::Shared::default(),

        ops: IndexMap::new(),
        answers: IndexMap::new(),
        structural: structural::Functions::default(),
        errors: Vec::new(),
        is_over_a_limit: false,
    };
    lowerer.program.is_module = source.module.is_some();
    lowerer.plan_sharing(exports);
    if !lowerer.errors.is_empty() {
        return Err(lowerer.errors);
    }
    lowerer.list_operations(exports);
    lowerer.main();
    lowerer.run_jobs()?;
    if source.module.is_some() {
        lowerer.exports(exports);
        lowerer.handler_traits();
        lowerer.accessors();
        lowerer.define_routes();
        lowerer.run_jobs()?;
    }
    lowerer.unreached_blocks();
    lowerer.check_nameless();
    lowerer.define_answers();
    lowerer.define_structural();
    lowerer.split();
    if lowerer.errors.is_empty() {
        Ok((lowerer.program, lowerer.interface))
    } else {
        Err(lowerer.errors)
    }
}

struct Lowerer<'a> {
    source: &'a typed::Program,
    sources: &'a Sources,
    program: Program,
    types: Types,
    current: Current,
    lifted: Lifted<'a>,
    globals: IndexMap<VarId, Global>,
    inputs: IndexMap<InputId, Global>,
    interface: Interface,
    blocks: Blocks,
    listed: Listing,
    shared: sharing::Shared<'a>,
    ops: IndexMap<(DataId, typed::OperationId), OpId>,
    /// For each operation, the resources that answer it.
    answers: IndexMap<OpId, Vec<(Tag, FnId)>>,
    structural: structural::Functions,
    /// Why the program is refused: a limit, or things that cannot cross to Rust.
    errors: Vec<Diagnostic>,
    is_over_a_limit: bool,
}

/// The function that is being lowered.
#[derive(Default)]
struct Current {
    /// Whether it runs the phrases.
    is_top: bool,
    substitution: Substitution,
    locals: IndexMap<VarId, Atom>,
    code: Code,
    /// The fields of the tuples that it has built, so that a match need not open them again.
    tuples: IndexMap<Var, Vec<Atom>>,
}

/// The value of a top-level variable.
#[derive(Clone)]
enum Global {
    Const(Atom),
    Stored(GlobalId),
    /// An instance whose identity is a constant, and its resource.
    Fixed(DataId, u32, Box<Global>),
}

impl<'a> Lowerer<'a> {
    fn main(&mut self) {
        let source = self.source;
        self.current.is_top = true;
        let params = self.inputs();
        for instance in &source.instances {
            self.fixed_instance(instance.var, None);
        }
        let mut result = Atom::UNIT;
        for phrase in &source.phrases {
            result = Atom::UNIT;
            match phrase {
                Phrase::Let { definition, .. } if definition.recursive => {
                    self.define_statics(&definition.bindings);
                }
                Phrase::Let { definition, .. } => {
                    for binding in &definition.bindings {
                        match source.import_at(binding.pattern.span) {
                            Some(import) => self.imported_binding(import, binding),
                            None => self.top_binding(binding),
                        }
                    }
                }
                Phrase::Term(term) if source.module.is_some() => _ = self.atom(term),
                Phrase::Term(term) => {
                    (result, self.interface.result_span) = (self.atom(term), term.span);
                }
                Phrase::Law(_) | Phrase::TypeOf(_) => {}
            }
        }
        self.interface.result = self.crossing(result.ty());
        let body = std::mem::take(&mut self.current).code.finish(result);
        let main = self.program.define("main", params, result.ty(), body);
        self.program.entries.push(main);
    }

    fn split(&mut self) {
        let Some(function) = crate::rewrite::split::for_passes(&mut self.program) else { return };
        let name = &self.program.functions[function].name;
        let is_it = |var: &&typed::Var| var.name == *name && self.source.owns(var.span);
        let span = self
            .source
            .vars
            .iter()
            .map(|(_, var)| var)
            .find(is_it)
            .map_or(Span::START, |var| var.span);
        self.give_up(Refusal::TooManyPassed.at(span));
    }

    fn run_jobs(&mut self) -> Result<(), Vec<Diagnostic>> {
        while !self.is_over_a_limit
            && let Some(job) = self.lifted.jobs.pop_front()
        {
            self.run(job);
        }
        if self.is_over_a_limit { Err(std::mem::take(&mut self.errors)) } else { Ok(()) }
    }

    fn is_send(&self) -> bool {
        self.source.module.as_ref().is_some_and(|module| module.send)
    }

    fn top_binding(&mut self, binding: &'a Binding) {
        match (&binding.pattern.bare().kind, &binding.term.bare().kind) {
            (typed::PatternKind::Var(var), TermKind::New(resource)) => {
                self.fixed_instance(*var, resource.as_deref());
            }
            (_, TermKind::Handler(_) | TermKind::Operation(..) | TermKind::Var(..))
                if binding.term.is_value() =>
            {
                self.define_statics(std::slice::from_ref(binding));
            }
            _ => {
                self.binding(binding);
                binding.pattern.for_each_var(&mut |var| {
                    if let Some(value) = self.current.locals.swap_remove(&var) {
                        let global = self.store(value);
                        self.globals.insert(var, global);
                    }
                });
            }
        }
    }

    fn fixed_instance(&mut self, var: VarId, resource: Option<&'a typed::Resource>) {
        let effect = self.ty(self.source.vars[var].skeleton).data();
        let resource = self.driver(var).unwrap_or_else(|| self.resource(effect, resource));
        self.fix(var, effect, resource);
    }

    /// Makes the variable a top-level instance with a constant identity.
    fn fix(&mut self, var: VarId, effect: DataId, resource: Atom) {
        let global =
            Global::Fixed(effect, self.program.fixed_instances, Box::new(self.store(resource)));
        self.program.fixed_instances += 1;
        self.globals.insert(var, global);
    }

    fn store(&mut self, value: Atom) -> Global {
        if let Atom::Const(_) = value {
            return Global::Const(value);
        }
        let global = self.program.globals.push(value.ty());
        self.prim(Ty::UNIT, Prim::WriteGlobal(global), &[value]);
        Global::Stored(global)
    }

    fn load(&mut self, global: &Global) -> Atom {
        match global {
            Global::Const(atom) => *atom,
            Global::Stored(global) => {
                self.prim(self.program.globals[*global], Prim::ReadGlobal(*global), &[])
            }
            Global::Fixed(effect, identity, resource) => {
                let fields = vec![Atom::Const(Const::Instance(*identity)), self.load(resource)];
                self.pack(*effect, fields)
            }
        }
    }

    /// Where a fault of the term at `span` is reported.
    fn site(&mut self, span: Span) -> Atom {
        match self.current.locals.get(&CALLER) {
            Some(&caller) if span.in_prelude() => caller,
            _ => Atom::Const(Const::Site(self.program.texts.push(self.sources.position(span)))),
        }
    }

    /// Reports one error at each place, however often that is copied.
    fn refuse(&mut self, error: Diagnostic) {
        if self.errors.len() < base::limits::ERRORS
            && self.errors.iter().all(|other| other.span != error.span)
        {
            self.errors.push(error);
        }
    }

    /// Stops at a limit.
    fn give_up(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.is_over_a_limit, true) {
            self.errors.push(error);
        }
    }

    fn bind(&mut self, ty: Ty, expr: Expr) -> Atom {
        self.current.code.bind(&mut self.program, ty, expr)
    }

    fn prim(&mut self, ty: Ty, prim: Prim, args: &[Atom]) -> Atom {
        self.current.code.prim(&mut self.program, ty, prim, args)
    }

    fn call(&mut self, function: FnId, args: Vec<Atom>) -> Atom {
        self.current.code.call(&mut self.program, Call { function, args })
    }

    fn construct(&mut self, data: DataId, tag: Tag, fields: Vec<Atom>) -> Atom {
        self.current.code.construct(&mut self.program, data, tag, fields)
    }

    /// Builds a value of a type with one variant.
    fn pack(&mut self, data: DataId, fields: Vec<Atom>) -> Atom {
        let value = self.construct(data, 0, fields.clone());
        self.current.tuples.extend(value.var().map(|var| (var, fields)));
        value
    }

    /// The fields of a value of a type with one variant.
    fn unpack(&mut self, value: Atom) -> Vec<Atom> {
        if let Some(fields) = value.var().and_then(|var| self.current.tuples.get(&var)) {
            return fields.clone();
        }
        self.fill(value.ty().data());
        self.current.code.unpack(&mut self.program, value, 0)
    }

    /// A nested block of the current function.
    fn block<T: Into<Block>>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> Block {
        let outer = std::mem::take(&mut self.current.code);
        let tail = lower(self);
        std::mem::replace(&mut self.current.code, outer).finish(tail)
    }
}
