//! A region or a dirt that is larger than its annotation.

use eff::eff;

fn dirt() {
    eff! {
        instance cell : int ref
        let set (x : int) : unit ! {cell.lookup} = cell.update x
    };
}

fn region() {
    eff! {
        instance left : int ref
        instance right : int ref
        let read (cell : int ref^{left}) = !cell;;
        with state left 0 handle read right
    };
}

fn handler() {
    eff! {
        instance cell : int ref
        let reads = (handler cell.lookup () k -> k 1 : int ! {cell} => int ! {})
    };
}

fn main() {
    dirt();
    region();
    handler();
}
