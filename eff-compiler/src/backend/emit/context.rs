//! What surrounds the functions: the context that they share, the entries, and the machine's view of them.

use super::{Emitter, put};
use crate::backend::ir::*;

impl Emitter<'_> {
    pub(super) fn context(&self, out: &mut String) {
        let (program, layout) = (self.program, self.layout);
        put!(
            out,
            "pub struct Context<'host> {{ host: ::core::marker::PhantomData<&'host ()>, instances: u64,"
        );
        let mut values =
            format!("host: Default::default(), instances: {},", program.fixed_instances);
        for (global, &ty) in program.globals.iter() {
            put!(out, "global_{}: Option<{}>,", global.0, layout.ty(ty));
            put!(values, "global_{}: None,", global.0);
        }
        if program.machine.is_some() {
            put!(out, "machine: rt::machine::Machine<Eff>,");
            put!(values, "machine: Default::default(),");
        }
        put!(
            out,
            "}}\nimpl Context<'_> {{ #[inline] pub fn new() -> Self {{ Self {{ {values} }} }} }}\n"
        );

        for (place, &entry) in program.entries.iter().enumerate() {
            let Function { params, result, .. } = &program.functions[entry];
            let names: Vec<_> = params.iter().map(|param| format!("v{}", param.id)).collect();
            put!(out, "pub fn entry_{place}(cx: &mut Context<'_>,");
            params.iter().for_each(|param| put!(out, "v{}: {},", param.id, layout.ty(param.ty)));
            put!(
                out,
                ") -> {} {{ rt::stack::enter(|| {}) }}\n",
                layout.ty(*result),
                self.call_owned(entry, &names)
            );
        }
        if let Some(machine) = program.machine {
            self.machine(out, machine);
        }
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
        let [value, frame, handler] =
            [machine.value, machine.frame, machine.handler].map(|data| layout.ty(Ty::Data(data)));
        let outcome = program.functions[machine.run].result.data();
        let lent = if self.borrows(machine.takes, 0) { "handler" } else { "Clone::clone(handler)" };
        put!(
            out,
            "#[derive(Clone)] pub struct Eff;
            impl rt::machine::Program for Eff {{
                type Value = {value}; type Frame = {frame}; type Handler = {handler};
                type Pointer<T> = Shared<T>; type Context<'host> = Context<'host>;
                #[inline] fn machine<'a>(cx: &'a mut Context<'_>) -> &'a mut rt::machine::Machine<Self> {{ &mut cx.machine }}
                #[inline] fn takes(handler: &{handler}, operation: rt::machine::Operation) -> bool {{ {takes} }}
                #[inline] fn run(cx: &mut Context<'_>, frame: {frame}, value: {value}) -> Option<{value}> {{
                    match {run} {{ {done}(value) => Some(value), _ => None }}
                }}
                #[inline] fn continuation(k: rt::machine::Continuation<Self>) -> {value} {{ {wrapped} }}
            }}\n",
            takes = self.call(machine.takes, [lent, "operation.symbol", "operation.instance"].map(String::from)),
            run = self.call_owned(machine.run, &["frame", "value"]),
            done = layout.variant(program, outcome, 0),
            wrapped = layout.construct(program, machine.value, 0, &["k".into()]),
        );
    }
}
