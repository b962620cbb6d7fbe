//! A few lints for Rust files, as patterns over the syntax trees of `syn`.
//!
//! ```text
//! cargo run --example lint -- src/main.rs src/lib.rs
//! ```
//!
//! The exit code is 1 if there are findings, and 2 if a file could not be checked.

use std::path::Path;
use std::process::ExitCode;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use termatch::{rules, signature};

signature! {
    enum Expr in syn {
        Assign(ExprAssign), Binary(ExprBinary), Block(ExprBlock), Field(ExprField), If(ExprIf), Lit(ExprLit),
        MethodCall(ExprMethodCall), Path(ExprPath), Unary(ExprUnary), ..
    }
    struct ExprAssign in syn { left: Box<Expr>, right: Box<Expr>, .. }
    struct ExprBinary in syn { left: Box<Expr>, op: BinOp, right: Box<Expr>, .. }
    struct ExprBlock in syn { block: Block, .. }
    struct ExprIf in syn { then_branch: Block, else_branch: Option<(token::Else, Box<Expr>)>, .. }
    struct ExprLit in syn { lit: Lit, .. }
    struct ExprMethodCall in syn { method: Ident, .. }
    struct ExprUnary in syn { op: UnOp, expr: Box<Expr>, .. }
    struct Block in syn { stmts: Vec<Stmt>, .. }
    enum Stmt in syn { Expr(Expr, Option<token::Semi>), .. }
    enum Lit in syn { Bool(LitBool), Int(LitInt), .. }
    enum BinOp in syn { Eq(token::EqEq), Ne(token::Ne), Lt(token::Lt), Gt(token::Gt), .. }
    enum UnOp in syn { Not(token::Not), .. }
}

fn lint_expression(e: &Expr) -> Option<&'static str> {
    rules! { match e: Expr {
        Binary(ExprBinary { left: x @ (Path(_) | Field(_)), op: Eq(_) | Ne(_) | Lt(_) | Gt(_), right: x, .. }) => {
            Some("both sides of this comparison are the same")
        }
        Binary(
            ExprBinary { op: Eq(_) | Ne(_), left: Lit(ExprLit { lit: Bool(_), .. }), .. }
            | ExprBinary { op: Eq(_) | Ne(_), right: Lit(ExprLit { lit: Bool(_), .. }), .. }
        ) => Some("this comparison with a `bool` is not needed"),
        Binary(ExprBinary { left: MethodCall(ExprMethodCall { method, .. }), op: Eq(_), right: Lit(ExprLit { lit: Int(n), .. }), .. })
            if method == "len" && n.base10_digits() == "0" => Some("write `is_empty()`"),
        Unary(ExprUnary { op: Not(_), expr: Unary(ExprUnary { op: Not(_), .. }), .. }) => Some("two negations cancel"),
        If(ExprIf { then_branch: same, else_branch: Some((_, Block(ExprBlock { block: same, .. }))), .. }) => {
            Some("both branches of this `if` are the same")
        }
        _ => None,
    }}
}

/// The line of each finding, and its message.
#[derive(Default)]
struct Findings(Vec<(usize, &'static str)>);

impl<'ast> Visit<'ast> for Findings {
    fn visit_expr(&mut self, e: &'ast Expr) {
        self.0
            .extend(lint_expression(e).map(|message| (e.span().start().line, message)));
        visit::visit_expr(self, e);
    }

    fn visit_block(&mut self, block: &'ast Block) {
        let swaps = rules! { all block: Block {
            Block { stmts: [.., first @ Expr(Assign(ExprAssign { left: a, right: b, .. }), _), Expr(Assign(ExprAssign { left: b, right: a, .. }), _), ..], .. } => first,
        }};
        self.0.extend(swaps.map(|first| {
            (
                first.span().start().line,
                "this does not swap: use `std::mem::swap`",
            )
        }));
        visit::visit_block(self, block);
    }
}

fn lint_file(path: &Path) -> Result<Findings, String> {
    let name = path.display();
    let text = std::fs::read_to_string(path)
        .map_err(|error| format!("{name}: cannot be read: {error}"))?;
    let file = syn::parse_file(&text).map_err(|error| {
        format!(
            "{name}:{}: cannot be parsed: {error}",
            error.span().start().line
        )
    })?;
    let mut findings = Findings::default();
    findings.visit_file(&file);
    findings.0.sort_unstable();
    Ok(findings)
}

fn main() -> ExitCode {
    let paths: Vec<std::path::PathBuf> = std::env::args_os().skip(1).map(Into::into).collect();
    if paths.is_empty() {
        eprintln!("usage: lint FILE...");
        return ExitCode::from(2);
    }
    let check = |path: &std::path::PathBuf| match lint_file(path) {
        Ok(Findings(findings)) => {
            findings
                .iter()
                .for_each(|(line, message)| println!("{}:{line}: {message}", path.display()));
            u8::from(!findings.is_empty())
        }
        Err(message) => {
            eprintln!("{message}");
            2
        }
    };
    paths.iter().map(check).max().unwrap_or(0).into()
}
