//! Lists the values of Cranelift functions that a simpler instruction could define.
//!
//! ```text
//! cargo run --manifest-path hosts/Cargo.toml -p termatch-cranelift -- hosts/cranelift/tests/sample.clif
//! ```

mod view;

use std::io::{self, Write};
use std::process::ExitCode;

use cranelift_codegen::ir::{Function, Type, Value, types};
use termatch::{pattern, rules};

use self::view::{Def, View};

pattern! {
    power_of_two(k): Def = Iconst(n @ 2..) where (1, k): (u32, u32) = { (n.count_ones(), n.trailing_zeros()) };
}

/// What could define `value` instead.
fn simpler(value: Value, graph: &View<'_>) -> Option<String> {
    let definition = rules! { match value: Def in graph {
        Iadd(x, Iconst(0)) | Isub(x, Iconst(0)) | Bor(x, Iconst(0)) | Bxor(x, Iconst(0)) => x.to_string(),
        Imul(x, Iconst(1)) | Udiv(x, Iconst(1)) | Band(x, Iconst(-1)) => x.to_string(),
        Ineg(Ineg(x)) | Bnot(Bnot(x)) | Band(x, x) | Bor(x, x) => x.to_string(),
        Iadd(Isub(x, y), y) | Isub(Iadd(x, y), y) | Bxor(Bxor(x, y), y) => x.to_string(),
        Band(x, Bor(x, _)) | Bor(x, Band(x, _)) => x.to_string(),
        Isub(ty; x, x) | Bxor(ty; x, x) | Band(ty; x, Bnot(x)) => zero(*ty),
        Imul(ty; _, Iconst(0)) | Band(ty; _, Iconst(0)) => zero(*ty),
        Isub(Iconst(0), x) | Imul(x, Iconst(-1)) | Iadd(Bnot(x), Iconst(1)) => format!("ineg {x}"),
        Iadd(x, Ineg(y)) => format!("isub {x}, {y}"),
        Imul(x, power_of_two!(k)) => format!("ishl {x}, {k}"),
        Udiv(x, power_of_two!(k)) => format!("ushr {x}, {k}"),
        Isub(Bor(x, y), Band(x, y)) | Bxor(Bor(x, y), Band(x, y)) => format!("bxor {x}, {y}"),
        _ => return None,
    }};
    Some(definition)
}

/// `iconst` has at most 64 bits.
fn zero(ty: Type) -> String {
    if ty == types::I128 {
        return "uextend.i128 of an i64 that is 0".to_owned();
    }
    format!("iconst.{ty} 0")
}

fn report(function: &Function, out: &mut impl Write) -> io::Result<()> {
    let graph = View(&function.dfg);
    let layout = &function.layout;
    for instruction in layout.blocks().flat_map(|block| layout.block_insts(block)) {
        for &value in function.dfg.inst_results(instruction) {
            if let Some(definition) = simpler(value, &graph) {
                writeln!(out, "{}: {value} = {definition}", function.name)?;
            }
        }
    }
    Ok(())
}

fn check(path: &str) -> Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(path)?;
    let flags = cranelift_codegen::settings::Flags::new(cranelift_codegen::settings::builder());
    for function in cranelift_reader::parse_functions(text.trim_start_matches('\u{feff}'))? {
        // The graph of an invalid function may have values that nothing defines.
        cranelift_codegen::verify_function(&function, &flags)?;
        report(&function, &mut io::stdout())?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    if paths.is_empty() {
        eprintln!("usage: termatch-cranelift FILE.clif..");
        return ExitCode::from(2);
    }
    let mut code = ExitCode::SUCCESS;
    for path in paths {
        if let Err(error) = check(&path) {
            eprintln!("{path}: {error}");
            code = ExitCode::from(2);
        }
    }
    code
}
