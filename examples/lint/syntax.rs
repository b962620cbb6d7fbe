//! The parts of `syn`'s syntax trees that the rules name.

termatch::signature! {
    pub enum Expr in syn {
        #[term(embed)] Assign(ExprAssign),
        #[term(embed)] Binary(ExprBinary),
        #[term(embed)] Block(ExprBlock),
        #[term(embed)] If(ExprIf),
        #[term(embed)] Lit(ExprLit),
        #[term(embed)] MethodCall(ExprMethodCall),
        #[term(embed)] Path(ExprPath),
        #[term(embed)] Unary(ExprUnary),
        Field(ExprField),
        ..
    }
    struct ExprAssign in syn { left: Box<Expr>, right: Box<Expr>, .. }
    struct ExprBinary in syn { attrs: Vec<Attribute>, left: Box<Expr>, op: BinOp, right: Box<Expr> }
    struct ExprBlock in syn { block: Block, .. }
    struct ExprIf in syn { then_branch: Block, else_branch: Option<(token::Else, Box<Expr>)>, .. }
    struct ExprLit in syn { lit: Lit, .. }
    struct ExprMethodCall in syn { receiver: Box<Expr>, method: Ident, args: punctuated::Punctuated<Expr, token::Comma>, .. }
    struct ExprPath in syn { attrs: Vec<Attribute>, path: Path, .. }
    struct ExprUnary in syn { attrs: Vec<Attribute>, op: UnOp, expr: Box<Expr> }
    pub struct Block in syn { stmts: Vec<Stmt>, .. }
    pub enum Stmt in syn { #[term(embed)] Local(Local), Expr(Expr, Option<token::Semi>), .. }
    struct Local in syn { attrs: Vec<Attribute>, pat: Pat, init: Option<LocalInit>, .. }
    pub struct LocalInit in syn { expr: Box<Expr>, diverge: Option<(token::Else, Box<Expr>)>, .. }
    pub enum Pat in syn { #[term(embed)] Ident(PatIdent), .. }
    struct PatIdent in syn { by_ref: Option<token::Ref>, ident: Ident, .. }
    pub enum Lit in syn { #[term(embed)] Bool(LitBool), Int(LitInt), .. }
    struct LitBool in syn { value: bool, .. }
    pub enum BinOp in syn { Eq(token::EqEq), Ne(token::Ne), Lt(token::Lt), Gt(token::Gt), .. }
    pub enum UnOp in syn { Not(token::Not), .. }
}
