//! The lints.

use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use termatch::rules;

use crate::syntax::{BinOp, Block, Expr, Lit, Stmt, UnOp, returned_value};

/// The line of each finding, and its message.
#[derive(Default)]
struct Findings(Vec<(usize, &'static str)>);

pub fn findings(file: &syn::File) -> Vec<(usize, &'static str)> {
    let mut findings = Findings::default();
    findings.visit_file(file);
    findings.0.sort_unstable();
    findings.0
}

fn lint_expression(e: &Expr) -> Option<&'static str> {
    rules! { match e: Expr {
        Binary { left: x @ (Path { .. } | Field(_)), op: Eq(_) | Ne(_) | Lt(_) | Gt(_), right: x, .. } => {
            Some("both sides of this comparison are the same")
        }
        Binary { op: Eq(_) | Ne(_), left: Lit { lit: Bool { .. }, .. }, .. }
        | Binary { op: Eq(_) | Ne(_), right: Lit { lit: Bool { .. }, .. }, .. } => {
            Some("this comparison with a `bool` is not needed")
        }
        Binary { left: MethodCall { method, .. }, op: Eq(_), right: Lit { lit: Int(n), .. }, .. }
            if method == "len" && n.base10_digits() == "0" => Some("write `is_empty()`"),
        Unary { op: Not(_), expr: Unary { op: Not(_), .. }, .. } => Some("two negations cancel"),
        If { then_branch: same, else_branch: Some((_, Block { block: same, .. })), .. } => {
            Some("both branches of this `if` are the same")
        }
        _ => None,
    }}
}

impl<'ast> Visit<'ast> for Findings {
    fn visit_expr(&mut self, e: &'ast Expr) {
        self.0
            .extend(lint_expression(e).map(|message| (e.span().start().line, message)));
        visit::visit_expr(self, e);
    }

    fn visit_block(&mut self, block: &'ast Block) {
        let swaps = rules! { all block.stmts: Vec<Stmt> {
            [.., first @ Expr(Assign { left: a, right: b, .. }, _), Expr(Assign { left: b, right: a, .. }, _), ..] => first,
        }};
        self.0.extend(swaps.map(|first| {
            (
                first.span().start().line,
                "this does not swap: use `std::mem::swap`",
            )
        }));
        if let [.., local, last] = &block.stmts[..]
            && returned_value(local, last).is_some()
        {
            let line = local.span().start().line;
            self.0.push((line, "this variable is only returned"));
        }
        visit::visit_block(self, block);
    }
}
