//! Code that is written by hand against the hidden items cannot make the table of shared values dangle.

use std::rc::Rc;

use termatch::__rt::apply::{Alone, GO_ON, Progress, Store, Strategy, Walker, normalize_clause};
use termatch::__rt::keys::{Routed, Start, Static};

type Walk<'w, Types> = Walker<'w, (), Alone<Types, ()>, ()>;

fn a_local_under_the_static_key(walker: &mut Walk<'_, ()>) {
    let text = String::new();
    let _ = walker.shared(Static, &mut Rc::new(&*text), 1, 0, |_, _| GO_ON);
}

fn a_longer_lifetime_under_one_route<'a>(walker: &mut Walk<'_, &'a str>, value: &mut Rc<&'static str>) {
    let _ = walker.shared(Routed::<Start>::KEY, value, 1, 0, |_, _| GO_ON);
}

fn a_table_that_outlives_its_types(progress: &mut Progress) {
    let mut host = Alone(Store::new(()));
    let text = String::new();
    let mut value = Rc::new(&*text);
    let _ = normalize_clause(&mut (), progress, &mut host, (Strategy::Innermost, false), |walker: &mut Walk<'_, &str>| {
        walker.shared(Routed::<Start>::KEY, &mut value, 1, 0, |_, _| GO_ON)
    });
}

fn a_table_that_is_coerced<'a>(host: Alone<&'static str, ()>) -> Alone<&'a str, ()> {
    host
}

fn main() {}
