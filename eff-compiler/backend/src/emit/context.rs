//! What surrounds the functions: the context that they share, the entries, and the machine's view of them.

use indexmap::IndexSet;

use super::Emitter;
use super::text::{put, tuple};
use crate::Extent;
use crate::ir::*;

impl Emitter<'_> {
    pub(super) fn context(&self, out: &mut String) {
        let (program, layout) = (self.program, self.layout);
        self.context_type(out);
        if program.has_host() {
            self.host(out);
        }
        // An outline calls only the first, which the user's inputs go to.
        let count = if self.extent == Extent::Whole { usize::MAX } else { 1 };
        for (place, &entry) in program.entries.iter().enumerate().take(count) {
            let Function { params, result, .. } = &program.functions[entry];
            let names: Vec<_> = params.iter().map(|param| format!("v{}", param.id)).collect();
            let hint = if program.pausable.is_empty() { "" } else { "#[inline] " };
            let body = match self.extent {
                Extent::Whole => [self.order.prologue(), &self.call_owned(entry, &names)].concat(),
                Extent::Outline => "loop {}".into(),
            };
            put!(
                out,
                "{hint}pub fn entry{place}(cx: &mut Context<'_>, {}: {}) -> {} {{ {body} }}\n",
                tuple(&names),
                tuple(params.iter().map(|param| layout.ty(param.ty))),
                layout.ty(*result),
            );
        }
        if let Some(machine) = self.written_machine() {
            self.machine(out, machine);
        }
    }

    fn written_machine(&self) -> Option<Machine> {
        self.program.machine.filter(|_| self.extent == Extent::Whole)
    }

    /// A module's context borrows a `State`, which is all that a paused call needs to go on.
    fn context_type(&self, out: &mut String) {
        let program = self.program;
        out.push_str("#[derive(Clone, Default)] pub struct Globals {");
        for global in self.used_globals() {
            put!(out, "global_{}: Option<{}>,", global.0, self.layout.ty(program.globals[global]));
        }
        out.push_str("}\n#[derive(Default)] pub struct Cells {");
        for (&cell, &state) in &program.fixed_cells {
            let (state, count) = (self.layout.ty(state), program.data[cell].variants.len());
            put!(out, "of_{}: [Option<{state}>; {count}],", cell.0);
        }
        let (top, own) = match (program.is_module, program.has_top_level()) {
            (true, true) => ("Counted<Globals>", "Counted::make_mut(self.globals)"),
            (true, false) => ("Globals", "self.globals"),
            (false, _) => ("Globals", "&mut self.globals"),
        };
        let held = if program.is_module { "&'host mut " } else { "" };
        let machine = self.written_machine().map_or("()", |_| "rt::machine::Machine<Eff>");
        let host = if program.has_host() {
            "&'host mut dyn Host"
        } else {
            "::core::marker::PhantomData<&'host ()>"
        };
        put!(
            out,
            "}}\npub type Top = {top};
            pub struct Context<'host> {{ host: {host}, instances: u64, globals: {held}Top, cells: Cells, machine: {held}{machine} }}
            impl<'host> Context<'host> {{
                #[inline(always)] fn own_globals(&mut self) -> &mut Globals {{ {own} }}"
        );
        let instances = program.fixed_instances;
        if !program.is_module {
            put!(
                out,
                "#[inline] pub fn new(host: {host}) -> Self {{
                    Self {{ host, instances: {instances}, globals: Default::default(), cells: Default::default(), machine: Default::default() }}
                }} }}\n"
            );
            return;
        }
        put!(
            out,
            "#[inline] pub fn new(host: {host}, State {{ globals, machine }}: &'host mut State) -> Self {{
                Self {{ host, instances: {instances}, globals, cells: Default::default(), machine }}
            }} }}
            #[derive(Clone)] pub struct State {{ globals: Top, machine: {machine} }}
            impl State {{
                #[inline] pub fn new(globals: Top) -> Self {{ Self {{ globals, machine: Default::default() }} }}
                #[inline] pub fn into_globals(self) -> Top {{ self.globals }}
            }}\n"
        );
    }

    fn used_globals(&self) -> IndexSet<GlobalId> {
        let mut globals = IndexSet::new();
        for function in self.live.functions() {
            self.program.functions[function].body.exprs(&mut |expr| {
                if let Expr::Prim(Prim::ReadGlobal(global) | Prim::WriteGlobal(global), _) = expr {
                    globals.insert(*global);
                }
            });
        }
        globals.sort();
        globals
    }

    /// The host is one closure, so that all its parts can borrow the same variables. A hot call has
    /// a method, in which the closure's `match` folds away.
    fn host(&self, out: &mut String) {
        let [mut asks, mut replies, mut declared, mut hot, mut cold]: [String; 5] =
            Default::default();
        for (HostId(id), Host { params, result, is_hot }) in self.program.hosts.iter() {
            let types = tuple(params.iter().map(|&ty| self.layout.ty(ty)));
            let names = tuple((0..params.len()).map(|place| format!("v{place}")));
            let result = self.layout.ty(*result);
            put!(asks, "Call{id}{types},");
            put!(replies, "Call{id}({result}),");
            let signature =
                |pattern: &str| format!("fn call_{id}(&mut self, {pattern}: {types}) -> {result}");
            if *is_hot {
                put!(declared, "{};", signature("arguments"));
            }
            put!(
                if *is_hot { &mut hot } else { &mut cold },
                "#[inline] {} {{ match Host::ask(self, Ask::Call{id}{names}) {{
                    Reply::Call{id}(reply) => reply, _ => rt::fault::impossible(),
                }} }}\n",
                signature(&names)
            );
        }
        put!(
            out,
            "pub enum Ask {{ {asks} }} pub enum Reply {{ {replies} }}
            pub trait Host {{ fn ask(&mut self, ask: Ask) -> Reply; {declared} }}
            impl<F: ::core::ops::FnMut(Ask) -> Reply> Host for F {{
                #[inline(always)] fn ask(&mut self, ask: Ask) -> Reply {{ self(ask) }} {hot}
            }}
            impl dyn Host + '_ {{ {cold} }}\n"
        );
    }

    /// A call on arguments that the caller owns.
    fn call_owned(&self, function: FnId, args: &[impl AsRef<str>]) -> String {
        let args = args.iter().enumerate().map(|(place, arg)| {
            format!("{}{}", if self.borrows(function, place) { "&" } else { "" }, arg.as_ref())
        });
        self.call(function, args)
    }

    fn machine(&self, out: &mut String, machine: Machine) {
        let (program, layout) = (self.program, self.layout);
        let name = |data| layout.ty(Ty::Data(data));
        let [value, frame, handler] =
            [name(machine.value), name(machine.frame), name(machine.handler)];
        let outcome = program.functions[machine.run].result.data();
        let lent = if self.borrows(machine.takes, 0) { "handler" } else { "Clone::clone(handler)" };
        let asked: Vec<_> = [lent, "operation.symbol", "operation.instance"]
            .iter()
            .map(|&arg| arg.into())
            .collect();
        put!(
            out,
            "#[derive(Clone)] pub struct Eff;
            impl rt::machine::Program for Eff {{
                type Value = {value}; type Frame = {frame}; type Handler = {handler};
                type Pointer<T> = Shared<T>; type Context<'host> = Context<'host>;
                const PAUSES: bool = {pauses}; const FRAMES: usize = {frames};
                #[inline] fn machine<'a>(cx: &'a mut Context<'_>) -> &'a mut rt::machine::Machine<Self> {{ &mut cx.machine }}
                #[inline] fn takes(handler: &{handler}, operation: rt::machine::Operation) -> bool {{ {takes} }}
                #[inline(always)] fn run(cx: &mut Context<'_>, frame: {frame}, value: {value}) -> Option<{value}> {{
                    match {run} {{ {done}(value) => Some(value), _ => None }}
                }}
                #[inline] fn continuation(k: rt::machine::Continuation<Self>) -> {value} {{ {wrapped} }}
            }}\n",
            frames = program.data[machine.frame].variants.len(),
            pauses = !program.pausable.is_empty(),
            takes = self.call(machine.takes, asked),
            run = self.call_owned(machine.run, &["frame", "value"]),
            done = layout.variant(program, outcome, 0),
            wrapped = layout.construct(program, machine.value, 0, &["k".into()]),
        );
    }

    pub(super) fn callees_first(&self, out: &mut String) {
        if self.order.named.is_empty() {
            return;
        }
        // An optimised build keeps the table too, and a run only hands over its address.
        put!(out, "fn callees_first() {{ const ALL: &[*const ()] = &[");
        for &function in &self.order.named {
            put!(out, "{} as *const (),", self.function_name(function));
        }
        put!(out, "]; ::core::hint::black_box(ALL); }}\n");
    }
}
