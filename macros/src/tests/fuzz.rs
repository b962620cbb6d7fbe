//! Mutated valid input gives code or an error, and never a panic.

use oracle::random::{Patterns, Rng};
use proc_macro2::TokenStream;
use quote::quote;

use super::{expansion, signatures};
use crate::{compile, derive};

const RICH: &str = r#"enum T { A, B, C, D, G(Box<T>), P(Shared<T>, Shared<T>), #[term(commutative)] Pc(Box<T>, Box<T>),
    #[term(variadic)] F(Seq<T>), #[term(associative)] Fa(Box<T>, Box<T>), #[term(commutative)] Fc(Vec<Box<T>>),
    #[term(associative, commutative, identity = N(0))] Fac(Bag<T>), N(i8), X(f32, char, &'static str), O(Option<(Box<T>, [u8; 2])>),
    #[term(Max = { name: "max" }, associative, commutative)] #[term(Of = { name: "of" })]
    S { name: Symbol, args: Vec<T>, #[term(skip)] span: u32 } }"#;

const BLOCKS: [&str; 5] = [
    r#"match e : T { N ( 0 ..= 5 | - 1 | i8 :: MAX ) => 1 , X ( 0.5 .. , 'a' , "s" ) => 2 , O ( Some ( ( x , [ 1 , .. ] ) ) ) if let G ( y ) = x => y , S { name : "f" , args : [ a , rest * ] , .. } => a , _ => 0 }"#,
    "all move ( a , b ) : ( T , [ T ] ) { ( Max ( x , c = N ( 1 ) , xs @ G ( _ ) + ) , [ seq ( x , ! x ) * , y ? , longest zs * ] ) => ( x , y , zs , c ) , ( deep { v } , _ ) => ( ) }",
    "impl Rewrite < T > for R { # ! [ rules ( strategy = lazy ) ] r : P ( G ( x ) , F ( [ A , y ] ) ) where G ( z ) = G ( x ) if g ( z ) => Fac ( z , { h ( y ) } ) , Of ( xs * ) => S { name : \"g\" , args : [ xs * ] } }",
    "impl Rewrite < T > for R { # ! [ rules ( order = most_specific , scan = left_to_right ) ] Fac ( x , G ( x ) , rest * ) => Fac ( rest * ) , Fa ( a + , N ( n ) , b ? ) => Fa ( b ? , a * , N ( { n + 1 } ) ) , Pc ( A , x ) | G ( x ) => P ( G ( x ) , G ( x ) ) }",
    "impl Rewrite < T > for R { O ( o ) where ( x , A ) = ( G ( B ) , G ( G ( B ) ) ) => O ( o ) , S { args , span , name } => Max { args , span } , Fc ( one x = A , ys * ) => Fc ( x , { v } * , ys * ) }",
];

const WORDS: &str = r#"_ .. ..= * + ? ! @ | = , : :: => # & - if where let one deep seq longest shortest x xs rest self Self super crate mut ref fn r#fn
    A G P Pc F Fa Fc Fac N S Max Of O T None 0 300 1e999 -0.0 "s" 'c' b"b" 'a true () [] {} (..) [..] {x} (x,) <T> skip as identity associative commutative variadic"#;

/// Deletes, repeats, swaps and replaces words. None if the brackets no longer pair.
fn mutate(rng: &mut Rng, text: &str) -> Option<TokenStream> {
    let spaced = text
        .replace('(', " ( ")
        .replace(')', " ) ")
        .replace(',', " , ");
    let (mut words, others): (Vec<&str>, Vec<&str>) = (
        spaced.split_whitespace().collect(),
        WORDS.split_whitespace().collect(),
    );
    for _ in 0..rng.usize(0..4) {
        let at = rng.usize(..words.len());
        let other = rng.usize(..words.len());
        let word = others[rng.usize(..others.len())];
        match rng.usize(..5) {
            0 => drop(words.remove(at)),
            1 => words.insert(at, words[other]),
            2 => words.swap(at, other),
            3 => words.insert(at, word),
            _ => words[at] = word,
        }
    }
    words.join(" ").parse().ok()
}

/// `TERMATCH_FUZZ` multiplies the number of rounds.
fn rounds(usual: usize) -> usize {
    usual * std::env::var("TERMATCH_FUZZ").map_or(1, |factor| factor.parse().unwrap())
}

/// Whether the compiler gave code and no error.
fn is_accepted(input: &TokenStream, output: std::thread::Result<String>) -> bool {
    let output = output.unwrap_or_else(|_| panic!("the compiler panicked on `{input}`"));
    !output.is_empty() && !output.contains("compile_error")
}

#[test]
fn blocks() {
    let rng = &mut Rng::with_seed(1);
    let mut patterns = Patterns::new(2, true);
    let mut accepted = 0;
    for round in 0..rounds(3_000) {
        let mut random = || patterns.pattern(2);
        let text = match round % 10 {
            0 => format!("all e : T {{ {} => 1 , {} => 2 }}", random(), random()),
            1 => format!(
                "match e : T {{ {} if g => 1 , {} => 2 , _ => 3 }}",
                random(),
                random()
            ),
            2 | 3 => format!(
                "impl Rewrite < T > for R {{ #![rules(strategy = {})] {} => F ( x , xs * ) }}",
                ["lazy", "innermost"][round % 2],
                random()
            ),
            _ => BLOCKS[rng.usize(..BLOCKS.len())].into(),
        };
        let Some(input) = mutate(rng, &text) else {
            continue;
        };
        accepted += usize::from(is_accepted(
            &input,
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                expansion(RICH, input.clone(), round % 7 == 0)
            })),
        ));
    }
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn templates_and_attributes() {
    let rng = &mut Rng::with_seed(2);
    let mut accepted = 0;
    let template = r#"T : Fac ( x , xs * , Max ( N ( - 1 ) , { v } * ) , S { name : "f" , args : [ A , y ? ] } , O ( Some ( ( Fa ( x , B ) , [ 1 , 2 ] ) ) ) )"#;
    let declaration = RICH
        .replace('[', " [ ")
        .replace(']', " ] ")
        .replace('<', " < ")
        .replace('>', " > ")
        .replace(':', " : ");
    for round in 0..rounds(3_000) {
        let Some(input) = mutate(
            rng,
            if round % 2 == 0 {
                template
            } else {
                &declaration
            },
        ) else {
            continue;
        };
        let expand = || match round % 2 {
            0 => compile::term(&quote!(rt), input.clone(), signatures(RICH)).ok(),
            _ => derive::term(&quote::quote!(rt), input.clone(), Vec::new()).ok(),
        };
        accepted += usize::from(is_accepted(
            &input,
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                expand().unwrap_or_default().to_string()
            })),
        ));
    }
    assert!(accepted > 300, "{accepted}");
}
