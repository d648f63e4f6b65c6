use eff::eff;

eff! {
    mod library {
        type secret = Secret
        let private = 1
        pub let double n = n + n
        pub let larger key a b = if key a < key b then b else a
        pub let quiet = handler std.print _ k -> k ()
        pub let pair () = (rust { 1 }, 2)
        pub let count () = rust { 1 }
    }
}

eff! {
    mod unlisted {
        effect Ask : int
        pub let ask () = perform Ask
    }
}

fn main() {
    library::double("two");
    library::larger(|n: i64| -n, 1, 2);
    library::quiet();
    library::pair();
    library::private();
    library::Secret::Secret;
}

eff! { mod constants { pub let size = length $NAMES } }
