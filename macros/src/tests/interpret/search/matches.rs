//! The ways to run a whole search: to its first match, to every match, or as the filters of a sieve.

use std::collections::HashMap;

use termatch::__rt::sieve::Keys;
use termatch::__rt::{Node, mix};
use typed_arena::Arena;

use super::captured::Captured;
use super::clauses::Building;
use super::state::{Leave, Local, Searcher};
use crate::automaton::places::{Op, PlaceId, TermOp};
use crate::plan::{Action, Arm, Matcher, Search, Sieve};
use crate::tests::interpret::code;
use crate::tests::interpret::data::{Data, id};
use crate::tests::interpret::paths::{self, Path};
use crate::tests::interpret::program::Program;
use crate::tests::interpret::runtime::Failed;

/// A line that has matched.
pub struct Match<'p> {
    pub search: &'p Search,
    pub arm: &'p Arm,
    pub captures: Vec<Captured>,
    /// By their names, the variables that the arm's Rust code reads.
    pub variables: HashMap<String, Captured>,
    /// The values of the `where` clauses.
    pub computed: HashMap<PlaceId, Data>,
}

impl Match<'_> {
    /// Runs the guards that stand in the arm.
    fn passes(&self, program: &Program) -> Result<bool, Failed> {
        for &guard in &self.arm.guards {
            paths::take(Path::ArmGuard);
            if !code::holds(&program.source, guard, |name| {
                self.variables[name].term().clone()
            })? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn matched<'p>(searcher: &Searcher<'_, '_>, search: &'p Search, line: usize) -> Match<'p> {
    if search.automaton.is_linear {
        paths::take(Path::Linear);
    }
    let of_line = |arm: &'p Arm| Some((arm, &arm.lines.iter().find(|own| own.0 == line)?.1));
    let (arm, captures) = search
        .arms
        .iter()
        .find_map(of_line)
        .expect("each line has an arm");
    let mut variables = HashMap::new();
    if !matches!(arm.action, Action::Resume(_)) {
        for variable in &arm.reads {
            let name = &searcher.program.rule(search.block, arm.rule).variables[variable.0].name;
            variables.insert(
                name.clone(),
                searcher.read_by_code(&search.automaton.lines[line].bindings[variable]),
            );
        }
    }
    let mut computed = HashMap::new();
    for (place, op) in searcher.places.iter() {
        if let (Op::Term(TermOp::Computed(..)), Some(Local::Term(value))) =
            (op, &searcher.scope.locals[place.0])
        {
            computed.insert(place, Data::clone(value));
        }
    }
    let captures = captures
        .iter()
        .map(|capture| searcher.capture(capture))
        .collect();
    Match {
        search,
        arm,
        captures,
        variables,
        computed,
    }
}

/// The first match of these `searches`, which are tried in turn.
pub fn first_match<'p>(
    program: &Program,
    searches: &'p [Search],
    subject: &Data,
    mut runtime: Option<&mut dyn Building>,
) -> Result<Option<Match<'p>>, Failed> {
    for search in searches {
        let built = Arena::new();
        let runtime = runtime.as_mut().map(|own| &mut **own as &mut dyn Building);
        let mut searcher = Searcher::new(program, search, subject, &built, runtime);
        let mut found = None;
        let flow = searcher.run(search.automaton.root, &mut |this, line| {
            found = Some(matched(this, search, line));
            match &mut this.shared_loop {
                Some(shared) if shared.leader != line => shared.best = Some(line),
                _ => return Err(Leave::Found),
            }
            Ok(())
        });
        if searcher.has_failed {
            return Err(Failed);
        }
        if let (Err(Leave::Found), Some(found)) = (flow, found)
            && found.passes(program)?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// The first match that `matcher` finds.
pub fn routed_match<'p>(
    program: &Program,
    matcher: &'p Matcher,
    subject: &Data,
    runtime: &mut dyn Building,
) -> Result<Option<Match<'p>>, Failed> {
    let (router, parts) = match matcher {
        Matcher::Whole(searches) => return first_match(program, searches, subject, Some(runtime)),
        Matcher::Split { router, parts } => (router, parts),
    };
    let (built, mut accepted) = (Arena::new(), Vec::new());
    _ = Searcher::new(program, router, subject, &built, None).run(
        router.automaton.root,
        &mut |_, part| {
            accepted.push(part);
            Ok(())
        },
    );
    assert!(accepted.is_sorted(), "a router accepts its parts in order");
    for (earlier, &part) in accepted.iter().enumerate() {
        paths::take(if earlier == 0 {
            Path::Part
        } else {
            Path::LaterPart
        });
        let found = first_match(program, &parts[part].searches, subject, Some(runtime))?;
        if found.is_some() || parts[part].is_last || runtime.budget().is_exhausted() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// The values of some `places` at the first match of `search`.
pub fn values_at(
    program: &Program,
    search: &Search,
    subject: &Data,
    places: &[PlaceId],
) -> Option<Vec<Data>> {
    let built = Arena::new();
    let mut values = None;
    _ = Searcher::new(program, search, subject, &built, None).run(
        search.automaton.root,
        &mut |this, _| {
            values = Some(
                places
                    .iter()
                    .map(|&place| this.term(place).clone())
                    .collect(),
            );
            Err(Leave::Found)
        },
    );
    values
}

pub fn every_match<'p>(program: &Program, search: &'p Search, subject: &Data) -> Vec<Match<'p>> {
    let built = Arena::new();
    let mut all = Vec::new();
    _ = Searcher::new(program, search, subject, &built, None).run(
        search.automaton.root,
        &mut |this, line| {
            let found = matched(this, search, line);
            if found.passes(program).unwrap() {
                this.yields += 1;
                all.push(found);
            }
            Ok(())
        },
    );
    all
}

/// Notes each item of the rules of `sieve` that `operand` may fit.
pub fn note_fits(program: &Program, own: &Sieve, operand: &Data, keys: &mut Keys<'_>) {
    let (built, filters) = (Arena::new(), &own.filters.search);
    _ = Searcher::new(program, filters, operand.target(), &built, None).run(
        filters.automaton.root,
        &mut |this, line| {
            let fit = &own.filters.fits[line];
            if fit
                .spreading
                .iter()
                .any(|&place| Node::symbol(this.term(place).head()) == id(&own.symbol))
            {
                keys.end_after(fit.rule);
            }
            keys.add(
                fit.rule,
                fit.item,
                fit.key
                    .iter()
                    .fold(0, |key, &place| mix(key, this.term(place).digest())),
            );
            this.yields += 1;
            Ok(())
        },
    );
}
