//! What the macro accepts of random tokens, programs and types, rustc accepts without a warning.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

use eff_compiler::typed::TypeKind;
use eff_compiler::{Loader, NoFiles, check_text};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::damage::{self, config};
use crate::support::inline_errors;

/// Edits that are tried on one program. Those that leave it valid are kept, and add up.
const EDITS: usize = 60;

/// Macro calls in one crate.
const BATCH: usize = 400;

fn draw<S: Strategy>(strategy: &S, runner: &mut TestRunner) -> S::Value {
    strategy.new_tree(runner).unwrap().current()
}

/// rustc alone knows whether a program's use of Rust variables, paths, blocks and modules is right.
fn is_valid(text: &str) -> bool {
    let check = || {
        let program = check_text("main.eff", text, &NoFiles).program;
        program.is_some_and(|program| {
            program.types.rows().all(|ty| !matches!(ty.kind, TypeKind::Rust(_)))
                && program.accesses.is_empty()
        })
    };
    !["$", "rust", "#use"].iter().any(|word| text.contains(word))
        && std::panic::catch_unwind(check).unwrap_or_else(|_| panic!("on this text:\n{text}"))
}

fn macro_accepts(input: &str) -> bool {
    // rustc's lexer reserves `word"` and `word#`, which `proc_macro2` lets through.
    let is_reserved = |pair: &[u8]| {
        (pair[0].is_ascii_alphanumeric() || pair[0] == b'_') && b"\"#".contains(&pair[1])
    };
    let has_reserved = |part: &str| format!("{part}\"").as_bytes().windows(2).any(is_reserved);
    !format!("{input} ").split('"').step_by(2).any(has_reserved)
        && input.parse::<proc_macro2::TokenStream>().is_ok()
        && inline_errors(input, &NoFiles).is_empty()
}

/// Gives this text for any path.
struct OneFile<'a>(&'a str);

impl Loader for OneFile<'_> {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Ok(self.0.into())
    }
}

/// One way to hand a program to the macro.
enum Call {
    File(String),
    Inline(String),
    Module(String),
    /// A module that uses a file.
    ModuleFile(String),
}

fn option(turn: usize) -> &'static str {
    ["", "#![optimize(false)] "][turn / 2 % 2]
}

fn module(phrases: &str, turn: usize) -> String {
    format!("{}{}pub mod m {{ {phrases}\n}}", option(turn), ["", "#[send] "][turn / 4 % 2])
}

/// The ways in which the macro accepts a valid program. `exported` has `pub` on its phrases.
fn calls(text: String, exported: &str, turn: usize) -> impl Iterator<Item = Call> + use<> {
    let (module, inline) = (module(exported, turn), format!("{}{text}", option(turn)));
    let expression = if turn.is_multiple_of(2) && macro_accepts(&inline) {
        Some(Call::Inline(inline))
    } else {
        inline_errors("#use \"main.eff\"", &OneFile(&text)).is_empty().then_some(Call::File(text))
    };
    expression.into_iter().chain(macro_accepts(&module).then_some(Call::Module(module)))
}

#[test]
fn random_tokens_that_are_accepted() {
    let (mut runner, tokens) = (TestRunner::new(config()), damage::tokens());
    let drawn = (0..40 * config().cases).map(|_| draw(&tokens, &mut runner));
    let spaced = |text: String| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let valid: BTreeSet<_> = drawn.filter(|text| is_valid(text)).map(spaced).collect();
    let calls = valid.into_iter().enumerate().flat_map(|(turn, text)| {
        calls(text.clone(), &format!("pub let value = {text}\npub let make () = {text}"), turn)
    });
    build_each_way("tokens", &calls.collect::<Vec<_>>());
}

#[test]
fn damaged_programs_that_are_accepted() {
    let (mut runner, programs, edits) =
        (TestRunner::new(config()), damage::program(), damage::edit());
    let mut accepted = Vec::new();
    for turn in 0..config().cases as usize / 15 {
        let original = draw(&programs, &mut runner);
        let mut words = original.clone();
        for _ in 0..EDITS {
            let mut edited = words.clone();
            draw(&edits, &mut runner).apply(&mut edited);
            if is_valid(&damage::text(&edited, "")) {
                words = edited;
            }
        }
        if words != original {
            accepted.extend(calls(damage::text(&words, ""), &damage::text(&words, "pub "), turn));
        }
    }
    build_each_way("programs", &accepted);
}

/// Builds the calls, among which each way must be common.
fn build_each_way(name: &str, calls: &[Call]) {
    let count = |is: fn(&Call) -> bool| calls.iter().filter(|call| is(call)).count();
    let counts = [
        count(|call| matches!(call, Call::File(_))),
        count(|call| matches!(call, Call::Inline(_))),
        count(|call| matches!(call, Call::Module(_))),
    ];
    println!("{name}: {counts:?} in files, inline and as modules");
    assert!(counts.iter().all(|&count| count >= 20), "too few are accepted: {counts:?}");
    cargo(&["build"], name, calls);
}

/// A type made of `leaves`. Most can pass between Rust and Eff.
fn ty(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    const GROUNDS: &[&str] = &["int", "nat", "float", "bool", "unit", "empty", "string", "path"];
    const FORMS: &[&str] = &[
        "A list",
        "A list",
        "A option",
        "A option",
        "A tree",
        "A box",
        "A * B",
        "A * B * A",
        "A -> B",
        "A ref",
    ];
    let leaf = prop_oneof![2 => select(GROUNDS), 1 => select(leaves)].prop_map(String::from);
    leaf.prop_recursive(3, 6, 2, |inner| {
        (select(FORMS), inner.clone(), inner)
            .prop_map(|(form, a, b)| format!("({})", form.replace('A', &a).replace('B', &b)))
    })
}

/// Phrases in which `T` and `U` are random types, and `D` is one of data, which a block can see.
const CROSSINGS: &[&str] = &[
    "pub let same (x : T) = x",
    "pub let none () : T option = None",
    "pub let values : T list = []",
    "pub let call (f : T -> U) x = f x",
    "pub let later (x : T) = let cell = [x] in fun (y : U) -> (cell, y)",
    "effect Op : T -> U pub let ask x : U ! {Op} = perform (Op x)",
    "instance cell : T ref pub let swap x : T ! {cell} = let old = !cell in cell := x; old",
    "pub let equal (x : T) y = x = y",
    "pub let shown (x : U) = to_string x",
    "pub let seen (x : D) : unit = rust { let _ = &x; }",
    "pub let made () : D = rust { unimplemented!() }",
];

#[test]
fn random_types_at_the_boundary() {
    let mut runner = TestRunner::new(config());
    let (member, parameter) = (ty(&["record", "variant"]), ty(&["record", "variant", "'a", "'b"]));
    let data = ty(&["int"]).prop_filter("is data", |ty| !ty.contains("->") && !ty.contains("ref"));
    let modules = (0..config().cases as usize / 40).map(|turn| {
        let [a, b, c, d] = [(); 4].map(|()| draw(&member, &mut runner));
        let mut phrases = format!(
            "pub type path = rust {{ std::path::PathBuf }}\n\
             pub type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n\
             pub type 'a box = {{inside : 'a}}\n\
             pub type record = {{first : {a}; second : {b}}}\n\
             and variant = Neither | One of {c} | Other of {d}"
        );
        for crossing in CROSSINGS {
            let [t, u] = [(); 2].map(|()| draw(&parameter, &mut runner));
            let crossing =
                crossing.replace('T', &t).replace('U', &u).replace('D', &draw(&data, &mut runner));
            let more = format!("{phrases}\n{crossing}");
            if macro_accepts(&module(&more, turn)) {
                phrases = more;
            }
        }
        module(&phrases, turn)
    });
    let modules: Vec<_> = modules.filter(|module| macro_accepts(module)).collect();
    let exports: usize = modules.iter().map(|module| module.matches("pub let").count()).sum();
    assert!(exports >= 200, "only {exports} exports are accepted");
    println!("types: {exports} exports");
    cargo(&["build"], "types", &modules.into_iter().map(Call::Module).collect::<Vec<_>>());
}

/// Names that Rust reserves or cannot spell, and names that generated code has a use for.
const AWKWARD: &str = "pub fn self crate super async gen box dyn loop x' x'' é _x __ __eff rt cx \
    handler_ state context host error result answer arguments argument1 value0 entry0 run step \
    resume new_ clone fmt drop default debug option_ some none ok err vec string_ send sized done_ \
    continuation call e a i64 str u8 core alloc m";

/// Phrases that give `NAME`, or `Label` with a capital, each role that Rust sees.
const ROLES: &[&str] = &[
    "pub let NAME x = x + 1",
    "pub let NAME = [1]",
    "pub let NAME x = to_string x",
    "pub let f NAME (g : int -> int) y = g NAME + y",
    "pub let f (NAME : int -> int) y = NAME y",
    "pub type 'a NAME = {NAME : 'a; other : int NAME list} pub let f (x : 'b NAME) = x",
    "pub type t = Label | Other of t pub let f (x : t) = to_string x",
    "pub type NAME = Label of int pub let f (x : NAME option) (y : string list) = (x, y)",
    "pub type NAME = rust { u8 } pub let f (x : NAME) = [x]",
    "pub effect Label : int -> int pub let NAME x : int ! {Label} = perform (Label x)",
    "type t = effect operation NAME : string -> int end pub instance NAME : t \
     pub let f x : int ! {NAME} = NAME.NAME x",
    "law NAME (x : int) : x ~ x",
];

#[test]
fn awkward_names_in_every_role() {
    let texts = AWKWARD.split(' ').flat_map(|name| {
        ROLES.iter().map(move |role| role.replace("NAME", name).replace("Label", &capital(name)))
    });
    check_modules("names", texts);
}

#[test]
fn names_that_rust_would_spell_alike() {
    const PAIRS: [[&str; 2]; 4] =
        [["x'", "x_prime"], ["self", "self_"], ["a_b", "aB"], ["x²", "xub2"]];
    const ROLES: &[&str] = &[
        "pub let one x = x + 1 pub let two = 2",
        "pub let one x = to_string x pub let two x = to_string x",
        "pub let f one (two : int -> int) = two one",
        "pub type t = {one : int; two : string} pub let f (x : t) = x",
        "pub type t = One | Two of int pub let f (x : t) = x",
        "pub type one = A pub type two = B pub let f (x : one) (y : two) = (x, y)",
        "pub effect One : int pub effect Two : int pub let f () : int ! {One, Two} = 1",
        "type t = effect operation one : int -> int operation two : int -> int end \
         pub instance one : t pub instance two : t pub let f x : int ! {one, two} = x",
        "law one : 1 ~ 1 law two : 2 ~ 2",
    ];
    let texts = PAIRS.into_iter().flat_map(|[one, two]| {
        ROLES.iter().map(move |role| {
            let role = role.replace("One", &capital(one)).replace("Two", &capital(two));
            role.replace("one", one).replace("two", two)
        })
    });
    check_modules("alike", texts);
}

fn capital(name: &str) -> String {
    let mut letters = name.trim_start_matches('_').chars();
    letters.next().unwrap_or('X').to_uppercase().chain(letters).collect()
}

/// Each text is in a file, since only a file can spell a prime.
fn check_modules(name: &str, texts: impl Iterator<Item = String>) {
    let calls = texts.enumerate().map(|(turn, text)| {
        let errors = inline_errors(&module("#use \"main.eff\"", turn), &OneFile(&text));
        assert_eq!(errors, "", "{text}");
        Call::ModuleFile(text)
    });
    cargo(&["check", "--profile=test"], name, &calls.collect::<Vec<_>>());
}

/// Runs Cargo on the calls as a library. Each is a file of its own, which rustc's messages name.
fn cargo(command: &[&str], name: &str, calls: &[Call]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages/accepted").join(name);
    let write = |file: &str, text: &str| fs::write(directory.join(file), text).unwrap();
    fs::create_dir_all(directory.join("src")).unwrap();
    fs::copy(root.join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    let manifest = format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n\
         [profile.dev]\ndebug = false\nincremental = false\n\
         [dependencies]\neff-lang = {{ path = {root:?} }}\n"
    );
    write("Cargo.toml", &manifest);
    for batch in calls.chunks(BATCH) {
        // Eff's own warnings come through `deprecated`.
        let mut library = String::from("#![deny(warnings)]\n#![allow(deprecated)]\n");
        for (index, call) in batch.iter().enumerate() {
            let run = |input: &str| format!("pub fn run() {{ let _ = eff::eff! {{ {input}\n}}; }}");
            let file = |text: &str| {
                write(&format!("src/p{index}.eff"), text);
                format!("#use \"src/p{index}.eff\"")
            };
            let source = match call {
                Call::File(text) => run(&file(text)),
                Call::ModuleFile(text) => format!("eff::eff! {{ {} }}", module(&file(text), index)),
                Call::Inline(input) => run(input),
                Call::Module(input) => format!("eff::eff! {{ {input} }}"),
            };
            write(&format!("src/p{index}.rs"), &source);
            library += &format!("pub mod p{index};\n");
        }
        write("src/lib.rs", &library);
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(command).args([
            "--offline",
            "--quiet",
            "--message-format=short",
            "--target-dir=../../target",
        ]);
        let output = cargo.current_dir(&directory).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "in {}:\n{said}", directory.display());
    }
}
