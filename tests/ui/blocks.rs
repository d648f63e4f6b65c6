use eff::eff;

fn inputs() {
    let (small, text, numbers) = (1_i32, "a", vec![1.5]);
    eff! { $small ^ "!" };
    eff! { $text + 1 };
    eff! { 0 :: $numbers };
    eff! { $missing + 1 };
}

fn blocks() {
    eff! { 1 + rust { "one" } };
    eff! { "a" ^ rust { 1 } };
    eff! { let n = 1 in rust { n.len() } };
    eff! { let unused () : bool = rust { 0 } };
    eff! { 1 + rust { "1".parse::<i64>()? } };
    eff! { type path = rust { std::path::PathBuf } ;; (rust { "a" } : path) };
}

fn closures() {
    let shout = |text: String| text;
    eff! { $shout 1 ^ "!" };
}

async fn awaits() {
    eff! { rust { awaits().await } };
}

fn moves(name: String) {
    eff! { rust { drop(name) } };
}

fn what_rust_cannot_make() {
    eff! { (rust { |x| x } : int -> int) };
    eff! { (hd $functions) 1 + 1 };
}

fn rust_cannot_call_a_function_whose_dirt_is_unchecked() {
    let ask = eff! { effect Ask : int ;; fun () -> perform Ask };
    ask();
    eff! { effect Ask : int let hidden () = perform Ask ;; rust { hidden() } };
}

fn main() {}
