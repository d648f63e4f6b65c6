//! The declarations that generated programs share.

/// Each after the words by which a program shows that it needs it.
#[rustfmt::skip]
pub const LIBRARY: &[(&str, &str)] = &[
    ("coin toss", "type coin = effect operation toss : unit -> bool end"),
    ("reader ask", "type reader = effect operation ask : unit -> int end"),
    ("writer tell", "type writer = effect operation tell : int -> unit end"),
    ("server request adjust", "type server = effect
        operation request : string * int -> int list operation adjust : (int -> int ! {}) -> int end"),
    ("Dot Tag Ring", "type shape = Dot | Tag of string | Ring of int * shape"),
    ("across title", "type point = {across : int; title : string}"),
    ("Over More", "type 'a stream = Over | More of 'a * (unit -> 'a stream)"),
    ("zero", "let zero = string_length (std#read ())"),
    ("twice", "let twice f x = f (f x)"),
    ("apply_to", "let apply_to x f = f x"),
    ("noted", "let noted label x = print_string label; x"),
    ("repeat", "let rec repeat n f x = if n <= 0 then x else repeat (n - 1) f (f x)"),
    ("drain", "let rec drain n s = match s with Over -> []
        | More (x, rest) -> if n = 0 then [x] else x :: drain (n - 1) (rest ())"),
    ("under", "let rec under hs body = match hs with [] -> body () | h :: rest ->
        with h handle under rest body"),
    ("every", "let every c = handler val x -> [x] | c#toss () k -> k true @ k false"),
    ("giving", "let giving r n body = handle body () with r#ask () k -> k n"),
    ("gather", "let gather w = handler val x -> (x, [])
        | w#tell n k -> let (x, ns) = k () in (x, n :: ns)"),
    ("generate", "let generate w body = handle body () with val _ -> Over
        | w#tell n k -> More (n, k)"),
    ("beside", "let beside before after body = let gate = Channel.make 1 in snd (Task.both
        (fun () -> before (); ignore (Channel.receive gate : unit option); after ())
        (fun () -> let x = body () in Channel.close gate; x))"),
    ("outrun", "let outrun before clean_up body = let gate = Channel.make 1 in Task.race
        [(fun () -> Task.ensure clean_up (fun () -> before ();
        match Channel.receive gate with Some x -> x | None -> body ())); body]"),
    ("escapable", "let escapable body = let exit = new exception
        in handle body (fun x -> absurd (exit#raise x)) with exit#raise x _ -> x"),
];
