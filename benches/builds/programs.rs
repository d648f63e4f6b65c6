//! Programs of any size, and programs past each limit.

/// A program of about this many lines.
pub type Shape = fn(usize) -> String;

pub const SHAPES: [(&str, Shape); 6] = [
    ("definitions", |n| definitions(n, "(string_length (std#read ()))")),
    ("constant call", |n| definitions(n, "1")),
    ("sequence", |n| {
        format!(
            "let r = new ref;; with state r 0 handle\n{}()",
            lines(n, |i| format!("r := !r + {i}; print !r;\n"))
        )
    }),
    ("list", |n| format!("print [{}0]", lines(n, |i| format!("{i};\n")))),
    ("polymorphism", |n| {
        format!(
            "let p0 x = x\n{};; print (p{n} 1, p{n} true)",
            lines(n, |i| format!("let p{} x = p{i} x\n", i + 1))
        )
    }),
    ("handlers", |n| {
        let programs = [
            include_str!("../larger/parser.eff"),
            include_str!("../larger/scheduler.eff"),
            include_str!("../larger/interpreter.eff"),
        ];
        let each = programs.map(|program| format!("{program};; print (run 1);;\n")).concat();
        lines(n / each.lines().count(), |copy| renamed(&each, copy))
    }),
];

/// What follows the name of an export.
pub const EXPORTS: [(&str, &str); 3] = [
    ("on numbers", "x = x + 1"),
    ("on lists", "(x : (int * string) list) = x"),
    ("that leaves an operation to Rust", "x : int ! {Ask} = x + perform Ask"),
];

/// A limit, words of its refusal, and a program that earns it.
type Refusal = (&'static str, &'static str, fn() -> String);

pub const REFUSALS: [Refusal; 22] = [
    ("bytes", "MiB", || " ".repeat(9 << 20)),
    ("tokens", "tokens", || "1\n".repeat(500_001)),
    ("nesting", "nested over", || format!("{}1{}", "(".repeat(2000), ")".repeat(2000))),
    ("width", "parts, over", || format!("({}1)", "1, ".repeat(300))),
    ("types", "declared types", || lines(6000, |i| format!("type t{i} = A{i}\n"))),
    ("labels", "labels, over", || format!("type t = {}", lines(6000, |i| format!("| A{i}\n")))),
    ("values", "top-level values", || lines(6000, |i| format!("let x{i} = [{i}]\n"))),
    ("blocks", "`rust` blocks", || lines(6000, |i| format!("rust {{ {i} }};\n")) + "()"),
    ("variables", "Rust variables", || lines(6000, |i| format!("$x{i};\n")) + "()"),
    ("laws", "laws, over", || lines(600, |i| format!("law l{i} : 1 ~ 1\n"))),
    ("type size", "10000 parts", || {
        format!(
            "let f0 x = (x, x) {}",
            lines(40, |i| format!("let f{} x = f{i} (f{i} x)\n", i + 1))
        )
    }),
    ("type depth", "200 levels", || format!("fun {} -> 1", "_ ".repeat(300))),
    ("data depth", "32 levels", || format!("{}1{}", "[".repeat(40), "]".repeat(40))),
    ("Rust types", "Rust sees", || {
        format!(
            "type t0 = A0 {};; B199",
            lines(200, |i| format!("type t{} = C{i} of t{i} | B{i}\n", i + 1))
        )
    }),
    ("type steps", "inference goes over", || {
        let wide =
            format!("let w x = let y = ({}x) in ({}y)\n", "x, ".repeat(90), "y, ".repeat(90));
        wide + &"let _ = w 1\n".repeat(2000)
    }),
    ("regions", "regions and dirts", || {
        format!(
            "type t0 = T of (unit -> unit) {}",
            lines(40, |i| format!("type t{} = T{i} of t{i} * t{i}\n", i + 1))
        )
    }),
    ("effect steps", "inferring regions", || {
        format!("let rec g0 r = !r {}", lines(2000, |i| format!("and g{} r = g{i} r\n", i + 1)))
    }),
    ("copies", "copies of functions", || {
        format!(
            "let f0 x = 0 {};; f24 ()",
            lines(24, |i| format!("let f{} x = f{i} [x] + f{i} (Some x)\n", i + 1))
        )
    }),
    ("passed values", "from part to part", || {
        format!(
            "{}[{}]",
            lines(12_000, |i| format!("let x{i} = std.read () in\n")),
            lines(12_000, |i| format!("x{i};\n"))
        )
    }),
    ("match tests", "needs more than", || {
        let row = |i| {
            format!(
                "| ({}_) -> 1\n",
                lines(40, |j| if j % 20 == i { "true, " } else { "_, " }.into())
            )
        };
        format!(
            "let b = std.read () = \"\";; match ({}b) with {}| _ -> 0",
            "b, ".repeat(40),
            lines(20, row)
        )
    }),
    ("call cycle", "round a cycle", || {
        let each = |i| format!("and f{} x = f{i} x * f{i} 1 + f{i} 2 * f{i} 3\n", i + 1);
        format!("let rec f0 x = f6000 x + 1 {};; f0 1", lines(6000, each))
    }),
    ("files", "chain of `#use`", || "#use \"chain0.eff\"".into()),
];

/// A chain of functions, and a call of the last.
fn definitions(n: usize, argument: &str) -> String {
    let each = |i| format!("let f{} x = if x > {i} then x - 1 else f{i} (x + 2)\n", i + 1);
    format!("let f0 x = x + 1\n{};; print (f{n} {argument})", lines(n, each))
}

pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// The program with a number on its labels and operations, each of which may be declared only once.
fn renamed(program: &str, number: usize) -> String {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let rename = |piece: &str| {
        let (word, after) = piece.split_at(piece.trim_end_matches(|c| !is_name(c)).len());
        let is_declared = word.starts_with(char::is_uppercase)
            || program.contains(&format!("operation {word} :"));
        if is_declared { format!("{word}{number}{after}") } else { piece.into() }
    };
    program.split_inclusive(|c| !is_name(c)).map(rename).collect()
}
