//! Each message, with the tokens that it stands on. `TRYBUILD=overwrite` writes the expected texts.

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
