use termatch::{is_match, rules, signature};

mod ir {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    pub struct Handle<T>(usize, std::marker::PhantomData<T>);

    #[derive(Clone, PartialEq)]
    pub enum Node {
        Int(u32),
        Neg(Handle<Node>),
        Splat(Handle<Node>),
    }

    #[derive(Clone, PartialEq)]
    pub enum Expr {
        Int(u32),
        Not(Box<Expr>),
        Call,
    }

    #[derive(PartialEq)]
    pub enum Stmt {
        Pair(Box<Stmt>, u8),
    }

    #[derive(PartialEq)]
    pub struct Body {
        pub first: Stmt,
    }
}

signature! {
    #[term(id = Handle<Node>)]
    enum Node in ir { Int(u32), Neg(Handle<Node>), .. }
}

signature! { enum Expr in ir { Int(u32), Not(Box<Expr>), .. } }

// The fault in one type is not blamed on the other too.
signature! {
    enum Stmt in ir { #[term(associative)] Pair(Box<Stmt>, u8) }
    struct Body in ir { first: Stmt }
}

fn without_arena(node: &Node) -> bool {
    is_match!(node: Node, Neg(Neg(_)))
}

fn left_out(e: &Expr) -> bool {
    is_match!(e: Expr, Not(Call))
}

fn without_mark(e: &Expr) -> bool {
    is_match!(e: Expr, Not(int(1)))
}

struct Rules;
rules! { impl termatch::Apply<Expr> for Rules {
    Not(Int(n)) where Some(k) = { n.checked_ilog2() } => Int(k),
}}

fn main() {}
