//! The parts of `syn`'s syntax trees that the rules name.

termatch::signature! {
    pub enum Expr in syn {
        #[term(embed)] Assign(ExprAssign),
        #[term(embed)] Binary(ExprBinary),
        #[term(embed)] Block(ExprBlock),
        #[term(embed)] Call(ExprCall),
        #[term(embed)] If(ExprIf),
        #[term(embed)] Lit(ExprLit),
        #[term(embed)] MethodCall(ExprMethodCall),
        #[term(embed)] Paren(ExprParen),
        #[term(embed)] Path(ExprPath),
        #[term(embed)] Unary(ExprUnary),
        Field(ExprField),
        ..
    }
    struct ExprAssign in syn { left: Box<Expr>, right: Box<Expr>, .. }
    struct ExprBinary in syn { attrs: Vec<Attribute>, left: Box<Expr>, op: BinOp, right: Box<Expr> }
    struct ExprBlock in syn { block: Block, .. }
    struct ExprCall in syn { func: Box<Expr>, args: punctuated::Punctuated<Expr, token::Comma>, .. }
    struct ExprIf in syn { then_branch: Block, else_branch: Option<(token::Else, Box<Expr>)>, .. }
    struct ExprLit in syn { lit: Lit, .. }
    struct ExprMethodCall in syn { receiver: Box<Expr>, method: Ident, args: punctuated::Punctuated<Expr, token::Comma>, .. }
    struct ExprParen in syn { attrs: Vec<Attribute>, expr: Box<Expr>, .. }
    struct ExprPath in syn { attrs: Vec<Attribute>, path: Path, .. }
    struct ExprUnary in syn { attrs: Vec<Attribute>, op: UnOp, expr: Box<Expr> }
    pub struct Block in syn { stmts: Vec<Stmt>, .. }
    pub enum Stmt in syn { #[term(embed)] Local(Local), Expr(Expr, Option<token::Semi>), .. }
    struct Local in syn { attrs: Vec<Attribute>, pat: Pat, init: Option<LocalInit>, .. }
    pub struct LocalInit in syn { expr: Box<Expr>, diverge: Option<(token::Else, Box<Expr>)>, .. }
    pub enum Pat in syn { #[term(embed)] Ident(PatIdent), .. }
    struct PatIdent in syn { by_ref: Option<token::Ref>, ident: Ident, subpat: Option<(token::At, Box<Pat>)>, .. }
    pub enum Lit in syn { #[term(embed)] Bool(LitBool), Int(LitInt), .. }
    struct LitBool in syn { value: bool, .. }
    pub enum BinOp in syn {
        Add(token::Plus), Sub(token::Minus), Mul(token::Star), Div(token::Slash), And(token::AndAnd), Or(token::OrOr),
        Eq(token::EqEq), Ne(token::Ne), Lt(token::Lt), Le(token::Le), Gt(token::Gt), Ge(token::Ge), ..
    }
    pub enum UnOp in syn { Not(token::Not), .. }
}

/// The value of a `let` whose variable is the `last` expression of its block.
pub fn returned_value<'s>(local: &'s Stmt, last: &Stmt) -> Option<&'s Expr> {
    termatch::rules! { match (local, last): (Stmt, Stmt) {
        (
            Local {
                attrs: [],
                pat: Ident { by_ref: None, ident, subpat: None, .. },
                init: Some(LocalInit { expr, diverge: None, .. }),
                ..
            },
            Expr(Path { attrs: [], path, .. }, None),
        ) if path.is_ident(ident) => Some(expr),
        _ => None,
    }}
}
