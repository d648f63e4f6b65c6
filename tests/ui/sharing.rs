use eff::eff;

eff! {
    mod library {
        effect Ask : int
        type secret = Secret
        let private = 1
        pub let ask () : int ! {Ask} = perform Ask
        pub let next = let count = ref 0 in fun () -> incr count; !count
        pub let show x : string = rust { format!("{:p}", &x) }
        pub let double n = n + n
    }
}

eff! { mod broken { pub let one = 1 + true } }

fn main() {
    eff! { #use library ask () };
    eff! { #use library (private, Secret) };
    eff! { #use library next () };
    eff! { #use library show 1 };
    eff! { #use library double (succ 1) };
    eff! { #use broken one };
    eff! { #use nowhere one };
}
