//! The signature in an arena that stores each node as it comes, and in one that interns them. The arena is
//! one for each thread, so that an id can stand in for a tree.

macro_rules! arena {
    ($(#[$doc:meta])* $module:ident, $is_interned:literal, $view:expr) => {
        $(#[$doc])*
        #[allow(missing_docs)]
        pub mod $module {
            use std::borrow::Borrow;
            use std::cell::RefCell;
            use std::collections::BTreeMap;

            use oracle::Tree;
            use termatch::{Arena, ArenaMut, Term};

            use crate::forms::Form;

            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct T(usize);

            #[derive(Term, Clone, Debug)]
            #[term(id = T)]
            pub enum Node {
                A, B, C, D,
                G(T),
                P(T, T),
                #[term(commutative)] Pc([T; 2]),
                #[term(variadic)] F(Vec<T>),
                #[term(associative)] Fa(Vec<T>),
                #[term(commutative)] Fc(Box<[T]>),
                #[term(associative, commutative)] Fac(T, T),
            }

            thread_local! {
                static NODES: RefCell<Vec<&'static Node>> = const { RefCell::new(Vec::new()) };
                static IDS: RefCell<BTreeMap<Tree, T>> = const { RefCell::new(BTreeMap::new()) };
            }

            pub struct Pool;

            impl Arena<Node> for Pool {
                type Id = T;

                const IS_INTERNED: bool = $is_interned;

                fn node(&self, id: &T) -> impl Borrow<Node> {
                    $view(NODES.with_borrow(|nodes| nodes[id.0]))
                }
            }

            impl ArenaMut<Node> for Pool {
                fn add(&mut self, node: Node) -> T {
                    let id = T(NODES.with_borrow(Vec::len));
                    NODES.with_borrow_mut(|nodes| nodes.push(Box::leak(Box::new(node))));
                    if $is_interned { IDS.with_borrow_mut(|ids| *ids.entry(id.to_tree().canonical()).or_insert(id)) } else { id }
                }
            }

            impl Form for T {
                const KEEPS_ORDER: bool = !$is_interned;

                fn from_tree(tree: &Tree) -> Option<Self> {
                    let ids: Vec<Self> = tree.operands.iter().map(Self::from_tree).collect::<Option<_>>()?;
                    Some(Pool.add(match &*tree.head {
                        "A" => Node::A,
                        "B" => Node::B,
                        "C" => Node::C,
                        "D" => Node::D,
                        "G" => Node::G(ids[0]),
                        "P" => Node::P(ids[0], ids[1]),
                        "Pc" => Node::Pc([ids[0], ids[1]]),
                        "F" => Node::F(ids),
                        "Fa" => Node::Fa(ids),
                        "Fc" => Node::Fc(ids.into()),
                        _ if ids.len() < 2 => return None,
                        _ => return ids.into_iter().reduce(|left, right| Pool.add(Node::Fac(left, right))),
                    }))
                }

                fn to_tree(&self) -> Tree {
                    let (head, ids): (&str, &[Self]) = match NODES.with_borrow(|nodes| nodes[self.0]) {
                        Node::G(a) => ("G", &[*a]),
                        Node::P(a, b) => ("P", &[*a, *b]),
                        Node::Pc(ids) => ("Pc", ids),
                        Node::F(ids) => ("F", ids),
                        Node::Fa(ids) => ("Fa", ids),
                        Node::Fc(ids) => ("Fc", ids),
                        Node::Fac(a, b) => ("Fac", &[*a, *b]),
                        constant => (&format!("{constant:?}"), &[]),
                    };
                    Tree::new(head, ids.iter().map(Self::to_tree).collect())
                }
            }
        }
    };
}

arena!(
    /// It lends its nodes.
    stored, false, std::convert::identity
);
arena!(
    /// It gives equivalent terms one id, and its nodes by value.
    interned, true, Node::clone
);
