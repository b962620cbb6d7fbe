//! The derivative of each result has the integrand's values.

use crate::expr::Expr;
use crate::table::derivative;
use crate::{read, run};

fn value(e: &Expr, x: f64) -> f64 {
    match e {
        Expr::Num(n) => *n as f64,
        Expr::Ratio(n, d) => *n as f64 / *d as f64,
        Expr::Var(name) if &**name == "x" => x,
        Expr::Var(name) => f64::from(name.as_bytes()[0] - b'a') / 4.0 + 1.25,
        Expr::Pow(base, exponent) => value(base, x).powf(value(exponent, x)),
        Expr::Mul(factors) => factors.iter().map(|factor| value(factor, x)).product(),
        Expr::Add(terms) => terms.iter().map(|term| value(term, x)).sum(),
        Expr::Call(name, argument) => match (&**name, value(argument, x)) {
            ("sin", argument) => argument.sin(),
            ("cos", argument) => argument.cos(),
            ("exp", argument) => argument.exp(),
            ("ln", argument) => argument.ln(),
            _ => panic!("`{name}` has no value"),
        },
        Expr::Diff(..) => panic!("`{e}` is left over"),
    }
}

#[test]
fn each_result_differentiates_to_its_integrand() {
    let integrands = "7; a; x; 3*x^2 + 2*x + 1; 1/x; 1/(2*x + 3); (a + b*x)^n; x^(1/2); 2^x; c^(3*x + 1); sin(x); \
        cos(a*x + b); exp(-x); ln(2*x); sin(x)^2; cos(3*x)^2; sin(2*x)*cos(2*x); ln(x)/x; ln(x)^3/x; x*ln(x); \
        x^3*ln(x); x*sin(x); x^3*exp(2*x); x^2*cos(a*x); x*exp(x^2); x/(x^2 + 1); cos(x)*sin(x)^4; sin(x)/cos(x); \
        x^2*(x^3 + 1)^5; (x + 1)*(x + 2); (x^2 + 1)^3; (x + 1)*exp(x); a*b*x/(c + x^2)^2";
    for text in integrands.split("; ") {
        let result = run(text, "x")
            .unwrap()
            .unwrap_or_else(|| panic!("no rule for {text}"));
        let again = derivative(&result, &read("x").unwrap()).unwrap();
        for x in [0.3, 0.9, 1.4] {
            let expected = value(&read(text).unwrap(), x);
            assert!(
                (value(&again, x) - expected).abs() < 1e-9 * (1.0 + expected.abs()),
                "{text} gives {result}"
            );
        }
    }
}

#[test]
fn what_the_table_lacks_has_no_result() {
    for text in [
        "exp(x^2)",
        "sin(x)/x",
        "x^x",
        "0^x",
        "x*0^(x + 1)",
        "(-2)^x",
        "f(x)",
        "1/ln(x)",
        "ln(x)*sin(x)",
        "x*sin(x^3)",
    ] {
        assert_eq!(run(text, "x"), Ok(None), "{text}");
    }
}

#[test]
fn bad_input_gets_a_message() {
    assert!(run("x +", "x").unwrap_err().starts_with("column 4"));
    assert!(
        run("x", "2")
            .unwrap_err()
            .contains("not the name of a variable")
    );
    assert!(run("x/0", "x").unwrap_err().contains("zero"));
}
