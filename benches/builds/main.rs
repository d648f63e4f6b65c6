//! What `eff!` adds to a build in the default debug profile.
//!
//! The macro is measured as users meet it: unoptimised, and inside the compiler.

mod programs;
mod project;
#[allow(dead_code, reason = "jobs here are commands, and not functions")]
#[path = "../support/mod.rs"]
mod support;

use programs::{EXPORTS, REFUSALS, SHAPES, lines};
use project::{Cost, Project};
use support::{is_wanted, verdict};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SNIPPET: &str = include_str!("../speed/nqueens.eff");
const IN_FILE: &str = "eff::eff! { #use \"program.eff\" };";

const IN_MODULE: &str = "eff::eff! { mod m { #use \"program.eff\" } }";

/// One countdown under a state handler, in each library.
const WITH_EFF: &str = include_str!("with_eff.rs");
const WITH_COROPHAGE: &str = include_str!("with_corophage.rs");

fn main() {
    let by_path = Project::new("by_path", &format!("eff-lang = {{ path = {ROOT:?} }}"), WITH_EFF);
    if is_wanted("clean") {
        clean_builds(&by_path);
    }
    by_path.cargo("build");
    if is_wanted("expansion") {
        expansions(&by_path);
    }
    if is_wanted("refusals") {
        refusals(&by_path);
    }
}

/// Cargo builds a dependency from git as it does one from a registry. One by path it takes for work
/// in progress, and builds incrementally, which is slower the first time.
fn clean_builds(by_path: &Project) {
    let url = format!("file://{ROOT}");
    let by_git = Project::new("by_git", &format!("eff-lang = {{ git = {url:?} }}"), WITH_EFF);
    let other = Project::new("with_corophage", "corophage = \"0.7\"", WITH_COROPHAGE);
    let mut best = [f64::MAX; 3];
    for _ in 0..7 {
        for (best, project) in best.iter_mut().zip([&other, &by_git, by_path]) {
            *best = best.min(project.clean_build());
        }
    }
    let [other, by_git, by_path] = best;
    println!("clean build with corophage: {other:.2} s");
    let ratio = by_git / other;
    println!(
        "with the last commit, by git: {by_git:.2} s, ratio {ratio:.2}, goal {}",
        verdict(ratio, 2.0)
    );
    println!("with this folder, by path: {by_path:.2} s, ratio {:.2}\n", by_path / other);
}

fn expansions(project: &Project) {
    let [(time, _)] = costs(project, IN_FILE, 40, [format!("{SNIPPET};; print (run 5)")]);
    println!("{} lines: {time:.1} ms, goal {}", SNIPPET.lines().count(), verdict(time, 20.0));
    println!(
        "{:<14} {:>14} {:>15} {:>6} {:>7}  goals",
        "shape", "1,000 lines ms", "10,000 lines ms", "time", "memory"
    );
    for (name, shape) in SHAPES {
        let [small, large] = costs(project, IN_FILE, 7, [1000, 10_000].map(shape));
        let (time, memory) = (large.0 / small.0, large.1 / small.1);
        let goals =
            [verdict(small.0, 1000.0), verdict(time, 15.0), verdict(memory, 15.0)].join(", ");
        println!(
            "{name:<14} {:>14.0} {:>15.0} {time:>6.1} {memory:>7.1}  {goals}",
            small.0, large.0
        );
    }
    for (name, export) in EXPORTS {
        let program = lines(1000, |i| format!("pub let f{i} {export}\n"));
        let [(time, _)] = costs(project, IN_MODULE, 7, [format!("pub effect Ask : int {program}")]);
        println!("an export {name}: {:.1} ms", time / 1000.0);
    }
}

/// Milliseconds and mebibytes for each program, beyond those of rustc without the macro.
///
/// The programs take turns, so that a machine whose speed drifts treats them alike.
fn costs<const N: usize>(
    project: &Project,
    call: &str,
    turns: usize,
    programs: [String; N],
) -> [(f64, f64); N] {
    let improve = |best: &mut (f64, f64), body: &str| {
        let Cost { seconds, peak_mib, errors } = project.expand(body);
        assert_eq!(errors, [""; 0]);
        *best = (best.0.min(seconds * 1e3), best.1.min(peak_mib));
    };
    let mut idle = (f64::MAX, f64::MAX);
    let mut all = [idle; N];
    for _ in 0..turns {
        improve(&mut idle, "");
        for (best, program) in all.iter_mut().zip(&programs) {
            project.write("program.eff", program);
            improve(best, call);
        }
    }
    all.map(|(time, memory)| (time - idle.0, memory - idle.1))
}

/// The whole of rustc's run, for each program in a file, inline, and after 350,000 tokens of others.
fn refusals(project: &Project) {
    for index in 0..101 {
        project.write(&format!("chain{index}.eff"), &format!("#use \"chain{}.eff\"", index + 1));
    }
    let filler =
        lines(17_500, |i| format!("let h{i} x = if x > {i} then x - 1 else abs (x + 2)\n"));
    println!(
        "\n{:<14} {:>14} {:>14} {:>14}  goals",
        "limit", "in a file", "inline", "after filler"
    );
    for (name, words, program) in REFUSALS {
        let program = program();
        let refusal = |file: &str, body: &str| {
            project.write("program.eff", file);
            let cost = project.expand(body);
            assert!(
                matches!(&cost.errors[..], [only] if only.contains(words)),
                "{name}: {:?}",
                cost.errors
            );
            cost
        };
        // rustc reads what is inline, and so the limit on bytes is that of files.
        let inline =
            if name == "bytes" { IN_FILE.into() } else { format!("eff::eff! {{ {program} }};") };
        let costs = [
            refusal(&program, IN_FILE),
            refusal(&program, &inline),
            refusal(&format!("{filler};; {program}"), IN_FILE),
        ];
        let worst = |figure: fn(&Cost) -> f64| costs.iter().map(figure).fold(0.0, f64::max);
        let goals = [
            verdict(worst(|cost| cost.seconds), 5.0),
            verdict(worst(|cost| cost.peak_mib), 1024.0),
        ];
        let cells = costs.map(|cost| format!("{:>4.1} s {:>3.0} MiB", cost.seconds, cost.peak_mib));
        println!("{name:<14} {}  {}", cells.join(" "), goals.join(", "));
    }
}
