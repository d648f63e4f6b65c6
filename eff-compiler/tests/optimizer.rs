//! Which handlers the optimiser removes, and how much code it makes on the way.

use std::fs;
use std::path::Path;

use eff_compiler::{NoFiles, backend, check_text};

fn optimized(text: &str) -> String {
    let checked = check_text("test.eff", text, &NoFiles);
    let program = checked.program.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
    backend::intermediate(&program, &checked.sources).unwrap()
}

fn handlers_left(text: &str) -> usize {
    optimized(text).matches(" with val ").count()
}

/// The name and text of each program in a folder of the workspace.
fn programs(folder: &str) -> Vec<(String, String)> {
    let entries =
        fs::read_dir(Path::new("..").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.filter(|path| path.extension().is_some_and(|extension| extension == "eff"));
    let mut programs: Vec<_> = files
        .map(|path| {
            (
                path.file_stem().unwrap().to_string_lossy().into_owned(),
                fs::read_to_string(path).unwrap(),
            )
        })
        .collect();
    programs.sort();
    programs
}

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn the_benchmarks_need_no_machine() {
    let programs = ["speed", "larger", "everyday", "further", "loops"]
        .map(|set| programs(&format!("benches/{set}")))
        .concat();
    assert_eq!(programs.len(), 32);
    for (name, text) in programs {
        assert_eq!(handlers_left(&format!("{text};; run $n")), 0, "{name}");
    }
}

#[test]
fn only_recursion_under_resuming_cases_for_local_instances_stays() {
    let staying = programs("tests/shapes").into_iter().filter(|(_, text)| handlers_left(text) > 0);
    let staying: Vec<_> = staying.map(|(name, _)| name).collect();
    assert_eq!(staying, ["state_around_exits", "state_under_choice"]);
}

#[test]
fn state_that_stays_goes_in_a_cell_unless_it_can_be_captured() {
    let has_cell = |name: &str| {
        optimized(&fs::read_to_string(format!("../tests/shapes/{name}.eff")).unwrap())
            .contains("NewCell")
    };
    assert!(has_cell("state_around_exits"));
    assert!(!has_cell("state_under_choice"));
}

#[test]
fn a_state_that_can_raise_needs_no_continuations() {
    let program = optimized(
        &fs::read_to_string("../benches/further/middleware.eff")
            .map(|text| text + ";; run $n")
            .unwrap(),
    );
    assert!(program.contains("delayed_") && !program.contains("rest_"), "{program}");
}

#[test]
fn a_case_that_starts_over_is_translated_once() {
    let lines =
        optimized(&fs::read_to_string("../tests/shapes/retry_loop.eff").unwrap()).lines().count();
    assert!(lines < 40, "{lines} lines");
}

#[test]
fn twenty_nested_handlers_all_go() {
    let states = format!(
        "{} let rec go n = if n = 0 then 0 else ({} go (n - 1));; {} go $n",
        repeat(20, |i| format!("let r{i} = new ref\n")),
        repeat(20, |i| format!("r{i} := !r{i} + n;")),
        repeat(20, |i| format!("with state r{i} {i} handle ")),
    );
    let choices = format!(
        "type coin = effect operation toss : unit -> bool end
        let all c = handler c#toss () k -> k true + k false
        {};; {} $n {}",
        repeat(20, |i| format!("let c{i} = new coin\n")),
        repeat(20, |i| format!("with all c{i} handle ")),
        repeat(20, |i| format!("+ (if c{i}#toss () then {i} else 0)")),
    );
    for text in [states, choices] {
        let lines = optimized(&text).lines().count();
        assert_eq!(handlers_left(&text), 0);
        assert!(lines < 1000, "{lines} lines");
    }
}

#[test]
fn many_handlers_over_one_library_stop_copying_it() {
    let lines = |handlers: usize| {
        let library = repeat(99, |i| {
            let (this, half) = (i + 1, i / 2);
            format!(
                "let rec f{this} x = if x < 0 then c#ask {i} else f{i} (x - 1) + f{half} (c#ask x)\n"
            )
        });
        let uses = repeat(handlers, |i| {
            let case = if i % 2 == 0 { format!("k (x - {i})") } else { format!("k (x - 1) + {i}") };
            format!(";; print (handle f99 $n with c#ask x k -> {case})\n")
        });
        let effect =
            "type t = effect operation ask : int -> int end let c = new t let f0 x = c#ask x\n";
        optimized(&[effect, &library, &uses].concat()).lines().count()
    };
    let (one, fifty) = (lines(1), lines(50));
    assert!(fifty < 15 * one, "{one} lines for one handler, {fifty} for fifty");
}

#[test]
fn a_chain_of_calls_takes_no_more_stack_for_being_long() {
    let chain =
        repeat(5000, |i| format!("let f{} x = if x > {i} then x else f{i} (x + 2)\n", i + 1));
    let text = format!("let f0 x = x {chain};; f5000 $n");
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(move || optimized(&text));
    assert!(thread.unwrap().join().unwrap().contains("4999"));
}

#[test]
fn a_chain_of_calls_on_a_constant_folds_however_long_it_is() {
    let next = |i| format!("let f{} x = if x > {i} then x - 1 else f{i} (x + 2)\n", i + 1);
    let program = optimized(&format!("let f0 x = x + 1 {};; f3000 1", repeat(3000, next)));
    assert!(program.contains("Int(2000)") && program.matches("fn ").count() == 1, "{program}");
}

#[test]
fn guards_and_alternatives_do_not_multiply_code() {
    let joined = |count, part: &dyn Fn(usize) -> String, sign| {
        (0..count).map(part).collect::<Vec<_>>().join(sign)
    };
    let row = |width, at: &dyn Fn(usize) -> bool| {
        format!("({})", joined(width, &|column| if at(column) { "1" } else { "_" }.into(), ", "))
    };
    let wide = |part: &dyn Fn(usize) -> String| format!("({}) -> 1", joined(30, part, ", "));
    for arms in [
        wide(&|_| "(1 | 2)".into()),
        wide(&|i| format!("((Ok x{i} | Err x{i}) : (int, int) result)")),
        joined(30, &|i| format!("{} when $g {i} -> {i}", row(30, &|at| at == i)), " | "),
        joined(15, &|i| row(30, &|at| at % 15 == i), " | ") + " -> 1",
        (0..30).fold("0".into(), |inner, i| format!("(({inner}, (1 | 2)) | (_, {}))", i + 3))
            + " -> 1",
    ] {
        let size = optimized(&format!("(match $v with {arms} | _ when $g 0 -> 0 | _ -> 1 : int)"))
            .lines()
            .count();
        assert!(size < 1500, "{size} lines for {arms}");
    }
}
