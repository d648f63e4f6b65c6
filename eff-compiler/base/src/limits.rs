//! What the compiler refuses, so that no input exhausts its time, memory or stack.

/// Bytes in all the files of a program.
pub const BYTES: usize = 8 << 20;

/// Tokens in a program.
pub const TOKENS: usize = 500_000;

/// Levels of terms, patterns or types inside one another. Chains of `let` and `;` are flat.
pub const NESTING: usize = 1_000;

/// Components of a tuple, or fields of a record. rustc's time grows faster than their number.
pub const WIDTH: usize = 256;

/// Declared types, labels or operations of one type, top-level values that are not written as
/// functions, Rust blocks, and Rust variables: so many of each. rustc's time grows with the square.
pub const OF_A_KIND: usize = 5_000;

/// Operations that one export leaves to Rust. Each is an `await`, and rustc's time grows with the cube.
pub const RUST_OPERATIONS: usize = 500;

/// Laws in a program. The test of each starts from a copy of the program.
pub const LAWS: usize = 500;

/// Files that `#use` one another in a chain.
pub const USE_DEPTH: usize = 100;

/// Constructors in one type, written out in full.
pub const TYPE_SIZE: usize = 10_000;

/// Levels of types inside one another, in a type that inference finds or an abbreviation stands for.
pub const TYPE_DEPTH: usize = 200;

/// Of those, levels of data without a function between them. Not far above, rustc gives up.
pub const DATA_DEPTH: usize = 32;

/// Declared types and tuples inside one another, in a type that Rust sees. rustc gives up at 128.
pub const RUST_TYPE_DEPTH: usize = 120;

/// Parts of types that inference visits, in all.
pub const TYPE_STEPS: usize = 10_000_000;

/// Regions and dirts in one type, hidden ones included.
pub const TYPE_SLOTS: usize = 20_000;

/// Constraints that the effect system makes and follows, in all.
pub const EFFECT_STEPS: usize = 4_000_000;

/// Terms inside one another, through the definitions that the effect system infers again for a use.
pub const EFFECT_DEPTH: usize = 20_000;

/// Instances that the type of one function tells apart, of those that it makes and exposes.
pub const SCHEME_INSTANCES: usize = 64;

/// Members that differ only in their guards, which one region or dirt tells apart. Past it, a new
/// one keeps only the guards that they share, which removes less and so is sound.
pub const GUARDED_MEMBERS: usize = 32;

/// Patterns that the check for missing and unreachable cases visits, in all.
pub const PATTERN_STEPS: usize = 20_000_000;

/// Columns of a line in a macro call that positions tell apart.
pub const EXACT_COLUMNS: usize = 1_000;

/// Errors reported in one run, and warnings.
pub const ERRORS: usize = 50;

/// Parameters and intermediate values in all functions, once each is copied for its types.
pub const COPIED_VALUES: usize = 250_000;

/// Values that are live across the cuts in long blocks, in all.
pub const PASSED_VALUES: usize = 100_000;

/// Calls round one cycle of functions, apart from tail calls, both as written and as compiled.
pub const CALL_CYCLE: usize = 5_000;

/// Tests that one match compiles to.
pub const MATCH_TESTS: usize = 20_000;

/// Runs `job` on a stack that is deep enough for any recursion over a program within the limits.
///
/// # Panics
///
/// If `job` does, or if the system cannot start a thread.
pub fn on_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    on_large_stack_beside(job, || ()).0
}

/// The same, while this thread does something else.
///
/// # Panics
///
/// If either does, or if the system cannot start a thread.
pub fn on_large_stack_beside<T: Send, U>(
    job: impl FnOnce() -> T + Send,
    meanwhile: impl FnOnce() -> U,
) -> (T, U) {
    // There are no threads, and the module is linked with a large stack.
    if cfg!(target_family = "wasm") {
        return (job(), meanwhile());
    }
    let (mut job, mut result) = (Some(job), None);
    let (mut meanwhile, mut other) = (Some(meanwhile), None);
    on_thread(&mut || result = job.take().map(|job| job()), &mut || {
        other = meanwhile.take().map(|meanwhile| meanwhile())
    });
    result.zip(other).expect("both ran")
}

fn on_thread(job: &mut (dyn FnMut() + Send), meanwhile: &mut dyn FnMut()) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("eff".into()).stack_size(256 << 20);
        let running = thread.spawn_scoped(scope, job).expect("the system starts a thread");
        meanwhile();
        running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
