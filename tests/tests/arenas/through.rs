//! Each way to spell the id in a field that is marked `through`.

use std::marker::PhantomData;

use termatch::{Apply, Pass, Term, rules, term};

/// An arena for the `Expr` and `Stmt` in scope, and a test that a pass and a search go through both kinds of field.
macro_rules! goes_through {
    ($expr_id:ty, $stmt_id:ty) => {
        #[derive(Default)]
        struct Ir(Vec<Expr>, Vec<Stmt>);

        crate::stores::store!(0, Expr, $expr_id, From::from);
        crate::stores::store!(1, Stmt, $stmt_id, From::from);

        rules! { impl Apply<$expr_id as Expr> for Ir { Neg(Num(n)) => Num({ -n }) } }

        #[test]
        fn a_pass_and_a_search_reach_the_innermost_term() {
            let mut ir = Ir::default();
            let mut id = term!(Expr in ir: Neg(Block(Label(Return(Neg(Num(7)))))));
            assert_eq!(ir.apply(&mut id, Pass::Normalize).steps(), 1);
            let numbers: Vec<i64> = rules! { all id: Expr in ir { deep Num(n) => *n } }.collect();
            assert_eq!(numbers, [-7]);
        }
    };
}

macro_rules! plain_ids {
    ($($id:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $id(pub usize);

        impl From<usize> for $id {
            fn from(index: usize) -> Self {
                Self(index)
            }
        }
    )*};
}

mod plain {
    use super::{Apply, Pass, Term, rules, term};

    plain_ids!(ExprId, StmtId);

    #[derive(Term, Clone)]
    #[term(id = ExprId)]
    enum Expr {
        Num(i64),
        Neg(#[term(through)] ExprId),
        Block(#[term(through)] StmtId),
    }

    #[derive(Term, Clone)]
    #[term(id = StmtId)]
    enum Stmt {
        Return(ExprId),
        Label(#[term(through)] StmtId),
    }

    goes_through!(ExprId, StmtId);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Handle<T>(usize, PhantomData<T>);

impl<T> From<usize> for Handle<T> {
    fn from(index: usize) -> Self {
        Self(index, PhantomData)
    }
}

mod generic {
    use super::{Apply, Handle, Pass, Term, rules, term};

    #[derive(Term, Clone, Copy, Debug, PartialEq, Eq, Hash)]
    #[term(id = Handle<Expr>)]
    enum Expr {
        Num(i64),
        Neg(#[term(through)] Handle<Expr>),
        Block(#[term(through)] Handle<Stmt>),
    }

    #[derive(Term, Clone, Copy, Debug, PartialEq, Eq, Hash)]
    #[term(id = Handle<Stmt>)]
    enum Stmt {
        Return(Handle<Expr>),
        Label(#[term(through)] Handle<Stmt>),
    }

    goes_through!(Handle<Expr>, Handle<Stmt>);
}

mod host {
    plain_ids!(ExprId, StmtId);

    #[derive(Clone)]
    pub enum Expr {
        Num(i64),
        Neg(ExprId),
        Block(StmtId),
    }

    #[derive(Clone)]
    pub enum Stmt {
        Return(ExprId),
        Label(StmtId),
    }
}

mod declared {
    use super::host::{ExprId, StmtId};
    use super::{Apply, Pass, rules, term};

    termatch::signature! {
        #[term(id = ExprId)]
        enum Expr in super::host { Num(i64), Neg(#[term(through)] ExprId), Block(#[term(through)] StmtId) }

        #[term(id = StmtId)]
        enum Stmt in super::host { Return(ExprId), Label(#[term(through)] StmtId) }
    }

    goes_through!(ExprId, StmtId);
}
