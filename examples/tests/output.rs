//! What each example prints.

use std::io::Write;
use std::process::{Command, Stdio};

/// The exit code, the standard output and the standard error.
fn run(example: &str, arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut cargo = Command::new(env!("CARGO"));
    // At the root, dependencies have the features that they were built with for this test.
    cargo
        .args(["run", "--quiet", "--manifest-path", "../Cargo.toml"])
        .args(["--example", example, "--"])
        .args(arguments);
    let mut child = cargo
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn simplify_prints_the_result_alone() {
    assert_eq!(
        run("simplify", &["2*x + y + 3*x"], b""),
        (0, "5*x + y\n".into(), String::new())
    );
    let cases = [
        ("1 + 2*3 - 4/8", "13/2"),
        ("a - (b + a)", "-b"),
        ("x*y*x/y", "x^2"),
        ("x*y + 2*y*x - x", "-x + 3*x*y"),
        ("1 + x + x**2 × x", "x^3 + x + 1"),
        ("0.5*x − x/3", "x/6"),
        ("(2*x)^-2", "1/4/x^2"),
        ("-2^2 + 2^3^2", "508"),
        ("diff(x^3 + y*sin(2*x), x)", "3*x^2 + 2*y*cos(2*x)"),
        ("diff(ln(x)*x, x)", "ln(x) + 1"),
        ("diff(0^x, x)", "diff(0^x, x)"),
    ];
    let (input, output): (String, String) = cases
        .iter()
        .map(|(text, result)| (format!("{text}\n"), format!("{result}\n")))
        .unzip();
    assert_eq!(
        run("simplify", &[], input.as_bytes()),
        (0, output, String::new())
    );
}

#[test]
fn simplify_shows_each_rule() {
    assert_eq!(
        run("simplify", &["--steps", "x + x"], b"").1,
        "like_terms: x*(1 + 1)\nadd_numbers: 2*x\n2*x\n"
    );
}

#[test]
fn simplify_reads_files_as_people_save_them() {
    let text = "\u{feff}x + x\r\n\r\n  y × y \r\n";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    for input in [
        text.into(),
        text.replace('\n', "").into(),
        utf16(u16::to_le_bytes, text),
        utf16(u16::to_be_bytes, text),
        utf16(u16::to_le_bytes, &text[3..]),
    ] {
        assert_eq!(
            run("simplify", &[], &input),
            (0, "2*x\ny^2\n".into(), String::new())
        );
    }
}

#[test]
fn simplify_names_what_is_wrong_and_goes_on() {
    assert_eq!(
        run("simplify", &["2 × (x + "], b""),
        (
            2,
            String::new(),
            "error: column 10: expected a number, a name or `(`\n".into()
        )
    );
    let (code, output, errors) = run(
        "simplify",
        &[],
        b"x $ y\n9223372036854775807 + 1\n1/(x - x)\nx \xD7 y\n2^62\n",
    );
    assert_eq!((code, &*output), (2, "4611686018427387904\n"));
    assert_eq!(
        Vec::from_iter(errors.lines()),
        [
            "error: line 1, column 3: cannot read `$` (U+0024)",
            "error: line 2, overflow: a number does not fit in 64 bits",
            "error: line 3, division by zero",
            "error: line 4, column 3: cannot read `\u{fffd}` (U+FFFD)",
        ]
    );
}

#[test]
fn lint_gives_file_and_line_and_goes_on_after_a_bad_file() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let source = "fn f() {\n if a.b == a.b {}\n if done == true {}\n v.len() == 0;\n !!x;\n a = b;\n b = a;\n if c { 1 } else { 1 };\n f() == f();\n}\n";
    std::fs::write(folder.join("slips.rs"), source).unwrap();
    std::fs::write(folder.join("broken.rs"), "\nfn 1() {}").unwrap();
    let paths =
        ["absent.rs", "broken.rs", "slips.rs"].map(|name| folder.join(name).display().to_string());
    let (code, output, errors) = run("lint", &paths.each_ref().map(String::as_str), b"");
    assert_eq!(code, 2);
    assert!(
        errors.contains("absent.rs: cannot be read")
            && errors.contains("broken.rs:2: cannot be parsed"),
        "{errors}"
    );
    assert_eq!(
        Vec::from_iter(
            output
                .lines()
                .map(|line| line.strip_prefix(&paths[2]).unwrap())
        ),
        [
            ":2: both sides of this comparison are the same",
            ":3: this comparison with a `bool` is not needed",
            ":4: write `is_empty()`",
            ":5: two negations cancel",
            ":6: this does not swap: use `std::mem::swap`",
            ":8: both branches of this `if` are the same",
        ]
    );
}

#[test]
fn peephole_optimizes_and_keeps_values() {
    let (code, output, _) = run("peephole", &[], b"");
    let results: Vec<&str> = output
        .lines()
        .filter_map(|line| Some(line.split_once(" => ")?.1))
        .collect();
    assert_eq!(
        (code, results),
        (0, vec!["(x0 << 3)", "(x0 ^ x1)", "x0", "!(x0 | x1)"])
    );
    assert!(output.contains("10000 random expressions kept their values"));
}

#[test]
fn kernels_picks_calls() {
    assert_eq!(
        run("kernels", &["C + A^T * 2 * B"], b"").1,
        "t1 = gemm(2, A^T, B, C)\nresult: t1\n"
    );
    assert_eq!(
        run("kernels", &["inv(L) * A * A' * x"], b"").1,
        "t1 = gemv(A^T, x)\nt2 = gemv(A, t1)\nt3 = trsv(L, t2)\nresult: t3\n"
    );
    assert_eq!(
        run("kernels", &["A + x"], b""),
        (
            2,
            String::new(),
            "error: no kernel computes (A + x)\n".into()
        )
    );
    assert_eq!(
        run("kernels", &["A * * B"], b"").2,
        "error: column 5: expected a name, a number or `(`\n"
    );
}

fn after_fix(name: &str, flags: &[&str], source: &str) -> (i32, String) {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, source).unwrap();
    let (code, ..) = run(
        "lint",
        &[&["--fix", path.to_str().unwrap()], flags].concat(),
        b"",
    );
    (code, std::fs::read_to_string(path).unwrap())
}

#[test]
fn lint_fixes_and_keeps_comments() {
    let lines = [
        ("\u{feff}#!/usr/bin/env run", "\u{feff}#!/usr/bin/env run"),
        ("/// Größe", "/// Größe"),
        ("fn f() -> bool {", "fn f() -> bool {"),
        (
            "    if !!done == /* yes */ true {} // why",
            "    if done /* yes */ {} // why",
        ),
        ("    g(a & b == false, false != c);;", "    g(!(a & b), c);"),
        ("    if!!x {}", "    if x {}"),
        (
            "    let y = v./* all */len() == 0; y",
            "    v.is_empty/* all */()",
        ),
        ("}", "}"),
    ];
    let (before, after): (Vec<&str>, Vec<&str>) = lines.into_iter().unzip();
    assert_eq!(
        after_fix("fixable.rs", &["--unsafe-fixes"], &before.join("\r\n")),
        (0, after.join("\r\n"))
    );
}

#[test]
fn lint_reports_a_fix_that_depends_on_types() {
    for body in [
        "!!by_reference",
        "json == true",
        "iterator.len() == 0",
        "let n = cell.borrow().len(); n",
    ] {
        let source = format!("fn f() -> T {{ {body} }}");
        assert_eq!(after_fix("typed.rs", &[], &source), (1, source));
    }
    assert_eq!(
        after_fix(
            "plain.rs",
            &[],
            "fn f() -> T { if !!(a < b) {} let n = g(a + 1); n }"
        ),
        (0, "fn f() -> T { if a < b {} g(a + 1) }".into())
    );
}

#[test]
fn lint_adds_the_brackets_that_a_place_needs() {
    let bodies = [
        ("!!{ a } && b", "({ a }) && b"),
        (
            "true == match a { _ => b } || c",
            "(match a { _ => b }) || c",
        ),
        (
            "match a { _ => !!{ b } & c }",
            "match a { _ => ({ b }) & c }",
        ),
        ("let x = { a } - 1; x", "({ a }) - 1"),
        ("if !!(S { a } == b) {}", "if (S { a }) == b {}"),
        ("c && !!(a || b)", "c && (a || b)"),
        ("x = a == false;", "x = !a;"),
        (
            "let true = !!(a && b) else { return };",
            "let true = (a && b) else { return };",
        ),
        (
            "let true = (a || b) == true else { return };",
            "let true = (a || b) else { return };",
        ),
        (
            "let true = !!(a < { b }) else { return };",
            "let true = (a < { b }) else { return };",
        ),
    ];
    let file = |bodies: [&str; 10]| bodies.map(|body| format!("fn f() {{ {body} }}\n")).concat();
    assert_eq!(
        after_fix(
            "placed.rs",
            &["--unsafe-fixes"],
            &file(bodies.map(|pair| pair.0))
        ),
        (0, file(bodies.map(|pair| pair.1)))
    );
}

#[test]
fn lint_leaves_a_file_that_no_rule_fits_or_that_does_not_parse() {
    let clean = "fn  f( ) { // odd\n\tif a==b{ g ( ) }\n}";
    assert_eq!(after_fix("clean.rs", &[], clean), (0, clean.into()));
    let broken = "fn f() { !!x; let }";
    assert_eq!(after_fix("unparsed.rs", &[], broken), (2, broken.into()));
}

#[test]
fn sql_reads_standard_input() {
    let input = "\u{feff}select a from t\r\nwhere a = 1 or 1 = a;".as_bytes();
    assert_eq!(
        run("sql", &[], input),
        (0, "select a from t\r\nwhere a = 1;\n".into(), String::new())
    );
    let (code, output, errors) = run("sql", &[], b"SELECT 1;\nSELECT '\xD7'");
    assert_eq!(
        (code, &*output, &*errors),
        (2, "", "standard input: this is not UTF-8 at Line: 2\n")
    );
}
