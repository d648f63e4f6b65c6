use eff::eff;

eff! {
    mod logic {
        instance cell : int ref
        effect Log : string -> unit
        pub let bump () : unit ! {cell, Log} = incr cell; perform (Log "bumped")
    }
}

struct Partial;

impl logic::CellHandler for Partial {
    type Error = ();

    fn lookup(&mut self) -> Result<i64, ()> {
        Ok(0)
    }
}

fn main() {
    logic::bump().run(&mut Partial);
}

fn step() {
    match logic::bump().step() {
        logic::BumpStep::Done(()) => {}
        logic::BumpStep::CellLookup(_) | logic::BumpStep::Log(..) => {}
    }
}


