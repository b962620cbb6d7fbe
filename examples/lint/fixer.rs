//! Carrying the fixes through a file.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, ExprParen, Item, LocalInit, Stmt, token};
use termatch::{Apply, Pass, is_match};

use crate::edits::{Edit, edits};
use crate::fixes::Fix;
use crate::syntax::{BinOp, Expr};

/// Makes the outermost fixes. Those inside them wait for the next round.
struct Fixer {
    fix: Fix,
    edits: Vec<Edit>,
    /// Whether a fix has been made that has no edits yet.
    has_changed: bool,
}

impl Fixer {
    /// Runs `visit` on a statement, a block or an item, and compares it as a whole. The brackets that an
    /// expression needs depend on where it stands, and `syn` adds them as it prints.
    fn whole<T: Clone + ToTokens>(&mut self, node: &mut T, visit: fn(&mut Self, &mut T)) {
        let before = node.clone();
        let outer = std::mem::take(&mut self.has_changed);
        let earlier = self.edits.len();
        visit(self, node);
        if std::mem::replace(&mut self.has_changed, outer)
            && let Some(edits) = edits(&before, node)
        {
            // They include those of the statements inside.
            self.edits.truncate(earlier);
            self.edits.extend(edits);
        }
    }
}

impl VisitMut for Fixer {
    fn visit_item_mut(&mut self, item: &mut Item) {
        self.whole(item, visit_mut::visit_item_mut);
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        self.whole(statement, visit_mut::visit_stmt_mut);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        self.whole(block, |fixer, block| {
            if fixer.fix.apply(&mut block.stmts, Pass::Root).changed() {
                fixer.has_changed = true;
            } else {
                visit_mut::visit_block_mut(fixer, block);
            }
        });
    }

    /// Rust wants brackets around an `&&` or an `||` before `else`, and `syn` does not add those.
    fn visit_local_init_mut(&mut self, init: &mut LocalInit) {
        visit_mut::visit_local_init_mut(self, init);
        let is_lazy: bool = is_match!(init.expr: Expr, Binary { op: And(_) | Or(_), .. });
        if is_lazy && init.diverge.is_some() {
            *init.expr = Expr::Paren(ExprParen {
                attrs: Vec::new(),
                paren_token: token::Paren::default(),
                expr: init.expr.clone(),
            });
        }
    }

    fn visit_expr_mut(&mut self, e: &mut Expr) {
        if self.fix.apply(e, Pass::Root).changed() {
            self.has_changed = true;
        } else {
            visit_mut::visit_expr_mut(self, e);
        }
    }
}

/// One round of edits for `file`.
pub fn fixes(mut file: syn::File, fix: Fix) -> Vec<Edit> {
    let mut fixer = Fixer {
        fix,
        edits: Vec::new(),
        has_changed: false,
    };
    fixer.visit_file_mut(&mut file);
    fixer.edits
}
