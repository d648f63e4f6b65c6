use std::rc::Rc;

use eff::eff;

eff! {
    #[send]
    mod shared {
        type counted = rust { Rc<i64> }
        pub let make () : counted = rust { Rc::new(1) }
    }
}

eff! {
    #[send]
    mod keeping {
        pub let twice (f : int -> int) = compose f f
    }
}

eff! {
    mod local {
        let count = ref 0
        pub let next () = incr count; !count
    }
}

eff! {
    #[send]
    mod mixed {
        #use local
        pub let skip () = next () + next ()
    }
}

fn main() {
    let step = Rc::new(1);
    keeping::twice(move |n| n + *step);
}
