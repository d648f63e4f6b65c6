//! What rustc shows for programs that must not compile. `TRYBUILD=overwrite` records a change.

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
