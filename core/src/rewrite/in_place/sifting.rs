//! The errands by which a walk begins a [joint sieve](super::joint), and by which that asks its sets.

use std::ops::Range;

use super::host::{Errand, Host};
use super::kind::Kind;
use super::walker::{Flow, InPlace, Stop, Walker};
use crate::rewrite::sieve::Request;

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    /// Lets the set that made the last step at `term` lead a sieve.
    #[cold]
    pub(super) fn sift<T>(&mut self, term: &mut T, (set, rule): (usize, &'static str)) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let sets: Range<usize> = self.sets::<T>();
        if H::IS_ALONE || sets.len() == 1 || set == self.own_number() {
            self.own_sift(term, rule)
        } else {
            self.send(set, term, Errand::Sift(rule)).map(drop)
        }
    }

    #[cold]
    pub(super) fn own_sift<T>(&mut self, term: &mut T, rule: &str) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let outcome: Result<(), E> = self.rules.__sift(self.progress, self.host, term, rule);
        self.checked(outcome.map(|()| None)).map(drop)
    }

    /// Has the set with this `number` answer a `request` about the application `term`.
    pub(super) fn ask<T>(&mut self, number: usize, term: &mut T, request: &mut Request<T>) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if H::IS_ALONE || number == self.own_number() {
            return self.answer(term, request);
        }
        match S::Kind::place(S::__outline().sort, term, Some(request)) {
            Some(place) => self.send_to(number, place, Errand::Answer).map(drop),
            None => Ok(()),
        }
    }

    pub(super) fn answer<T>(&mut self, term: &T, request: &mut Request<T>) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        match request {
            Request::Rules(answer) => *answer = self.rules.__sieve_rules(term),
            Request::Exchange(exchange) => {
                match self
                    .rules
                    .__exchange(self.progress, self.host, term, exchange)
                {
                    Ok(verdict) => exchange.verdict = verdict,
                    Err(error) => {
                        self.error = Some(error);
                        return Err(Stop);
                    }
                }
            }
        }
        Ok(())
    }
}
