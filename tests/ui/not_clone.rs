use eff::eff;

pub struct Line(u32);

pub struct Order {
    pub lines: Vec<Line>,
}

eff! {
    mod logged_and_returned {
        type io_error = rust { std::io::Error }
        pub type fault = Io of io_error | Busy
        effect Log : fault -> unit

        pub let report (fault : fault) : fault ! {Log} = perform (Log fault); fault
    }
}

eff! {
    mod kept_and_returned {
        type line = rust { Line }
        let last = ref None

        pub let put (line : line) = last := Some line
        pub let get () = !last
    }
}

eff! {
    mod resumed_twice {
        type line = rust { Line }
        effect Flip : bool

        pub let both (line : line) =
            handle (if perform Flip then [line] else [line]) with effect Flip k -> k true @ k false
    }
}

eff! {
    mod read_and_returned {
        type order = rust { Order }
        type line = rust { Line }

        pub let first (order : order) : line option = order.lines.first ()
    }
}

eff! {
    mod paused {
        type order = rust { Order }
        effect Ask : int

        pub let size (order : order) : int ! {Ask} = order.lines.len () + perform Ask
    }
}

fn main() {
    let _ = paused::size(&Order { lines: Vec::new() });
    let mut lines = Vec::<Line>::new();
    eff! { let line = rust { Line(1) } in $lines.push line; $lines.push line; () };
}
