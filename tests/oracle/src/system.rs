//! Every result that a strategy may give, by trying every match of every rule.
//!
//! A rule may match in several ways, and commutative operands have no order. So a term may have several normal forms
//! under one strategy, and a right answer is any of them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::matcher::{Assignment, matches};
use crate::normalizer::GaveUp;
use crate::pattern::Pattern;
use crate::random::widest;
use crate::rewriter::instantiate;
use crate::tree::{Tree, is_associative, is_commutative, sort};

/// A rewrite rule, as the text of its parts.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// It may end in guards.
    pub pattern: String,
    /// If there is one, the rule's pattern is `G(c[PATTERN])`, and `c` in its template stands for `c[FILLING]`.
    pub filling: Option<String>,
    /// `where PATTERN = TEMPLATE`
    pub clause: Option<(String, String)>,
    /// The result.
    pub template: String,
}

impl Rule {
    /// The number of the type that it rewrites.
    pub fn sort(&self) -> usize {
        sort(self.pattern.split('(').next().unwrap_or_default())
    }
}

/// Where steps are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// Each operand is finished before it joins its parent.
    Innermost,
    /// The leftmost outermost redex.
    Outermost,
    /// Any redex. The lazy strategy is one such order.
    Any,
}

/// A pass with at most one step at each subterm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the pass of the same name")]
pub enum Sweep {
    Root,
    BottomUp,
    TopDown,
}

/// Canonical terms.
pub type Terms = BTreeSet<Tree>;

/// The first rule that matches a term, and what it may give.
pub struct Redex {
    /// Its number.
    pub rule: usize,
    /// One for each match.
    pub results: Terms,
    /// Whether each result is the same whether its template is flattened at once or operand by operand.
    is_definite: bool,
}

/// The most terms that one question may go through.
const FUEL: usize = 150;

/// The largest term and the longest list that brute force is asked about.
const LARGEST: usize = 30;
const WIDEST: usize = 9;

/// Rules, with the order in which their `where` clauses are normalized.
pub struct System<'a> {
    rules: Vec<(&'a Rule, Pattern)>,
    order: Order,
    redexes: BTreeMap<Tree, Option<Rc<Redex>>>,
    normal_forms: BTreeMap<(Tree, Order), Terms>,
    unanswered: BTreeSet<(Tree, Order)>,
    fuel: usize,
    /// The most operands that a list may have.
    width: usize,
}

impl<'a> System<'a> {
    /// Long lists take time exponential in their `width`.
    pub fn new(rules: &'a [Rule], order: Order, width: usize) -> Self {
        Self {
            rules: (rules
                .iter()
                .map(|rule| (rule, Pattern::parse(&rule.pattern))))
            .collect(),
            order,
            redexes: BTreeMap::new(),
            normal_forms: BTreeMap::new(),
            unanswered: BTreeSet::new(),
            fuel: 0,
            width: width.min(WIDEST),
        }
    }

    /// Goes on with another order for `where` clauses.
    pub fn set_order(&mut self, order: Order) {
        if self.rules.iter().any(|(rule, _)| rule.clause.is_some()) {
            self.redexes.clear();
            self.normal_forms.clear();
            self.unanswered.clear();
        }
        self.order = order;
    }

    /// What applies at the root of `term`.
    pub fn redex(&mut self, term: &Tree) -> Result<Option<Rc<Redex>>, GaveUp> {
        self.fuel = FUEL;
        self.at_root(&term.canonical())
    }

    /// Whether no rule applies anywhere in `term`.
    pub fn is_normal(&mut self, term: &Tree) -> Result<bool, GaveUp> {
        self.fuel = FUEL;
        Ok(self
            .steps(&term.canonical(), Order::Outermost, false)?
            .is_empty())
    }

    /// The normal forms of `term` in this `order`. It gives up if the rules may loop.
    pub fn normal_forms(&mut self, term: &Tree, order: Order) -> Result<Terms, GaveUp> {
        self.fuel = FUEL;
        let question = (term.canonical(), order);
        if self.unanswered.contains(&question) {
            return Err(GaveUp);
        }
        let answer = self.finish(&question.0, order);
        if answer.is_err() {
            self.unanswered.insert(question);
        }
        answer
    }

    /// What `term` may become in one pass.
    pub fn sweep(&mut self, term: &Tree, sweep: Sweep) -> Result<Terms, GaveUp> {
        self.fuel = FUEL;
        self.swept(&term.canonical(), sweep)
    }

    /// An application of fewer than two operands may or may not outlast a step around it, so nothing is said of one.
    fn burn(&mut self, term: &Tree) -> Result<(), GaveUp> {
        self.fuel = self.fuel.checked_sub(1).ok_or(GaveUp)?;
        if term.has_short_application() {
            return Err(GaveUp);
        }
        Ok(())
    }

    fn at_root(&mut self, term: &Tree) -> Result<Option<Rc<Redex>>, GaveUp> {
        if let Some(known) = self.redexes.get(term) {
            return Ok(known.clone());
        }
        if term.size() > LARGEST || widest(term) > self.width {
            return Err(GaveUp);
        }
        let mut found = None;
        for number in 0..self.rules.len() {
            let rule = self.rules[number].0;
            let assignments = self.assignments(number, term)?;
            if !assignments.is_empty() {
                let template = Tree::parse(&rule.template);
                let results = assignments
                    .iter()
                    .flat_map(|values| instantiate(&template, values));
                found = Some(Rc::new(Redex {
                    rule: number,
                    results: results.collect(),
                    is_definite: !assignments
                        .iter()
                        .any(|values| collapses_into_parent(&template, values)),
                }));
                break;
            }
        }
        self.redexes.insert(term.clone(), found.clone());
        Ok(found)
    }

    fn assignments(&mut self, number: usize, term: &Tree) -> Result<BTreeSet<Assignment>, GaveUp> {
        let (rule, pattern) = &self.rules[number];
        let rule: &Rule = rule;
        let found: BTreeSet<Assignment> = match &rule.filling {
            _ if rule.sort() != sort(&term.head) => BTreeSet::new(),
            None if !may_match(pattern, term) => BTreeSet::new(),
            None => matches(pattern, term).into_iter().collect(),
            Some(filling) if term.head == "G" => {
                in_context(pattern, &Tree::parse(filling), &term.operands[0])
            }
            Some(_) => BTreeSet::new(),
        };
        let Some((wanted, source)) = &rule.clause else {
            return Ok(found);
        };
        let mut passed = BTreeSet::new();
        for values in found {
            let source = Tree::parse(source);
            let built = instantiate(&source, &values).remove(0);
            let mut normal = self.finish(&built, self.order)?;
            if normal.len() != 1 || collapses_into_parent(&source, &values) {
                return Err(GaveUp);
            }
            for mut more in matches(&Pattern::parse(wanted), &normal.pop_first().ok_or(GaveUp)?) {
                more.extend(values.clone());
                passed.insert(more);
            }
        }
        Ok(passed)
    }

    /// The results at the root, if they are definite.
    fn results(&mut self, term: &Tree) -> Result<Option<Terms>, GaveUp> {
        match self.at_root(term)? {
            Some(redex) if !redex.is_definite => Err(GaveUp),
            redex => Ok(redex.map(|redex| redex.results.clone())),
        }
    }

    fn finish(&mut self, term: &Tree, order: Order) -> Result<Terms, GaveUp> {
        if let Some(known) = self.normal_forms.get(&(term.clone(), order)) {
            return Ok(known.clone());
        }
        self.burn(term)?;
        let mut normal = Terms::new();
        let mut next = Terms::new();
        if order == Order::Innermost {
            for node in self.with_operands(term, |this, operand| this.finish(operand, order))? {
                match self.results(&node)? {
                    Some(results) => next.extend(results),
                    None => drop(normal.insert(node)),
                }
            }
        } else {
            next = self.steps(term, order, true)?;
            if next.is_empty() {
                normal.insert(term.clone());
            }
        }
        for later in &next {
            normal.extend(self.finish(later, order)?);
        }
        self.normal_forms
            .insert((term.clone(), order), normal.clone());
        Ok(normal)
    }

    /// What one step may make of `term`.
    fn steps(&mut self, term: &Tree, order: Order, is_strict: bool) -> Result<Terms, GaveUp> {
        let mut next = match is_strict {
            true => self.results(term)?.unwrap_or_default(),
            false => self
                .at_root(term)?
                .map(|redex| redex.results.clone())
                .unwrap_or_default(),
        };
        if order == Order::Outermost && !next.is_empty() {
            return Ok(next);
        }
        for (at, operand) in term.operands.iter().enumerate() {
            let mut results = self.steps(operand, order, is_strict)?;
            if order == Order::Any && is_associative(&term.head) && !results.is_empty() {
                // An operand may be finished before it joins its parent.
                results.extend(self.finish(operand, order)?);
            }
            for result in results {
                let mut whole = term.clone();
                whole.operands[at] = result;
                next.insert(whole.canonical());
            }
            if order == Order::Outermost && !next.is_empty() && !is_commutative(&term.head) {
                break;
            }
        }
        Ok(next)
    }

    fn swept(&mut self, term: &Tree, sweep: Sweep) -> Result<Terms, GaveUp> {
        self.burn(term)?;
        let below = |this: &mut Self, operand: &Tree| this.swept(operand, sweep);
        let nodes = match sweep {
            Sweep::BottomUp => self.with_operands(term, below)?,
            Sweep::Root | Sweep::TopDown => Terms::from([term.clone()]),
        };
        let mut all = Terms::new();
        for node in nodes {
            for result in self.results(&node)?.unwrap_or(Terms::from([node])) {
                match sweep {
                    Sweep::TopDown => all.extend(self.with_operands(&result, below)?),
                    Sweep::Root | Sweep::BottomUp => drop(all.insert(result)),
                }
            }
        }
        Ok(all)
    }

    /// `term` with each choice of what `change` may make of its operands.
    fn with_operands(
        &mut self,
        term: &Tree,
        change: impl Fn(&mut Self, &Tree) -> Result<Terms, GaveUp>,
    ) -> Result<Terms, GaveUp> {
        let mut lists: Vec<Vec<Tree>> = vec![Vec::new()];
        for operand in &term.operands {
            let results = change(self, operand)?;
            if lists.len() * results.len() > FUEL {
                return Err(GaveUp);
            }
            let longer = |list: &Vec<Tree>| {
                let list = list.clone();
                results
                    .iter()
                    .map(move |result| [&list[..], std::slice::from_ref(result)].concat())
            };
            lists = lists.iter().flat_map(longer).collect();
        }
        Ok(lists
            .into_iter()
            .map(|list| Tree::new(&term.head, list).canonical())
            .collect())
    }
}

/// False if the heads alone show that there is no match.
fn may_match(pattern: &Pattern, term: &Tree) -> bool {
    match pattern {
        Pattern::Node(head, parts) => {
            *head == term.head
                || Pattern::flat(head, parts)
                    .iter()
                    .any(|part| part.has_default())
        }
        Pattern::Guard(inner, _) => may_match(inner, term),
        _ => true,
    }
}

/// The matches of `pattern` anywhere in `whole`, each with `c` as `whole` with the `filling` there.
fn in_context(pattern: &Pattern, filling: &Tree, whole: &Tree) -> BTreeSet<Assignment> {
    let mut found = BTreeSet::new();
    if sort(&whole.head) == 0 {
        for mut values in matches(pattern, whole) {
            let filled = instantiate(filling, &values).remove(0);
            values.insert("c".into(), filled.to_string());
            found.insert(values);
        }
    }
    for (at, operand) in whole.searched_operands().iter().enumerate() {
        for mut values in in_context(pattern, filling, operand) {
            let mut filled = whole.clone();
            filled.operands[at] = Tree::parse(&values["c"]);
            values.insert("c".into(), filled.canonical().to_string());
            found.insert(values);
        }
    }
    found
}

/// Whether an operand of an associative symbol in `template` is written as something else, but turns out to apply
/// that symbol too. Rules see it by itself only where the template is built operand by operand.
fn collapses_into_parent(template: &Tree, values: &Assignment) -> bool {
    template.operands.iter().any(|operand| {
        let is_new =
            !operand.operands.is_empty() && operand.head != template.head || operand.head == "c";
        let joins = || {
            instantiate(operand, values)
                .iter()
                .any(|built| built.head == template.head)
        };
        is_associative(&template.head) && is_new && joins()
            || collapses_into_parent(operand, values)
    })
}
