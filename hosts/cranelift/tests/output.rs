//! What the program prints.

use std::process::{Command, Output};

fn run(path: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_termatch-cranelift"))
        .arg(path)
        .output()
        .unwrap()
}

#[test]
fn values_are_compared_by_structure_but_loads_are_not() {
    let expected = "\
%scale: v3 = ishl v0, 3
%scale: v5 = v3
%scale: v7 = v5
%bits: v5 = bxor v0, v1
%bits: v7 = iconst.i64 0
%wide: v1 = uextend.i128 of an i64 that is 0
";
    assert_eq!(
        String::from_utf8(run("tests/sample.clif").stdout).unwrap(),
        expected
    );
}

#[test]
fn bad_input_is_reported_with_its_line() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/bad.clif");
    std::fs::write(path, "function %f() {\nblock0:\n    v0 = nonsense\n}\n").unwrap();
    let output = run(path);
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("bad.clif: 3:")
    );
}
