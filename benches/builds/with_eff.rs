fn main() {
    let last: i64 = eff::eff! {
        instance cell : int ref
        let rec run () =
            let n = !cell in
            if n = 0 then n else (cell := n - 1; run ())
        ;;
        with state cell 5 handle run ()
    };
    println!("{last:?}");
}
