use eff::eff;

eff! {
    mod numbers {
        effect Yield : int -> unit
        effect Ask : int

        pub let small () : unit ! {Yield} = perform (Yield 1)
        pub let asked () : unit ! {Yield, Ask} = perform (Yield (perform Ask))
        pub let total (items : int iterator) = Iterator.fold (+) 0 items
        pub let again items : unit ! {Yield} = Iterator.iter (fun n -> perform (Yield n)) items
    }
}

fn it_does_more_than_emit() {
    for _ in numbers::asked() {}
}

fn the_feature_is_off() {
    numbers::small().into_stream();
}

fn the_items_are_of_another_type() {
    numbers::total(["one"]);
}

fn the_input_is_no_iterator(count: i64) {
    eff! { Iterator.fold (+) 0 $count };
}

fn the_call_would_outlive_the_items(items: &[i64]) {
    numbers::again(items.iter().copied()).count();
}

fn main() {}
