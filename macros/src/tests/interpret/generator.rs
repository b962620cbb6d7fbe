//! Makes a whole case from one seed.

use oracle::random::{self, Patterns, Rng};
use oracle::system::Rule;
use oracle::{Pattern, Tree};

use super::case::{Case, Holder, Types, UNWRAPPING, pick, searches, simple_rule, term_variables};
use super::echoes::echoing_rules;

/// The kinds of rule set. Each reaches paths that the others seldom do.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    General,
    Plain,
    Recursive,
    Defaulted,
    Guarded,
    Sieved,
    /// Small patterns whose variables, defaults and optional items meet on equal subterms.
    Meeting,
    /// Truth tables on `Shared`, and functions that call them.
    Tabular,
}

struct Generator {
    rng: Rng,
    patterns: Patterns,
    types: Types,
    style: Style,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        use Style::*;
        let style = pick(
            &mut rng,
            &[
                General, General, General, Plain, Plain, Recursive, Defaulted, Guarded, Sieved,
                Meeting,
            ],
        );
        let style = if seed % 32 == 31 { Tabular } else { style };
        let holder = pick(
            &mut rng,
            &[
                Holder::Box,
                Holder::Box,
                Holder::Rc,
                Holder::Shared,
                Holder::Id,
            ],
        );
        let holder = if style == Tabular {
            Holder::Shared
        } else {
            holder
        };
        // Tables, sieves and the analysis of templates need types that patterns see as Rust does.
        let odds = if rng.bool() || style == Tabular { 0 } else { 2 };
        let mut chance = || rng.usize(..5) < odds;
        let types = Types {
            holder,
            is_free: false,
            has_pairs: chance(),
            has_labels: chance() && style != Sieved,
            has_wrappers: chance(),
            has_sorts: chance(),
            is_through: chance(),
            is_private: chance() && holder != Holder::Id,
        };
        let patterns = Patterns::new(rng.u64(..), true);
        let mut generator = Generator {
            rng,
            patterns,
            types,
            style,
        };
        let mut rules: Vec<_> = (0..generator.rng.usize(2..6))
            .map(|_| generator.rule())
            .collect();
        if style == Sieved && generator.rng.bool() {
            generator.add_halting_rules(&mut rules);
        }
        if style == Tabular {
            generator.add_truth_tables(&mut rules);
        }
        if seed % 8 == 3 && odds == 0 {
            rules.truncate(1);
            let echoes = echoing_rules(&mut generator.rng).into_iter();
            rules.splice(0..0, echoes.filter(|rule| generator.fits_types(rule)));
        }
        let subjects = (0..6).filter_map(|_| generator.subject(&rules)).collect();
        Self {
            types,
            rules,
            subjects,
            seed,
        }
    }
}

impl Generator {
    fn rule(&mut self) -> Rule {
        loop {
            let mut rule = match self.style {
                _ if self.types.has_sorts && self.rng.bool() => self.rule_with_sorts(),
                _ if self.types.has_wrappers && self.rng.usize(..3) == 0 => self.unwrapping_rule(),
                Style::Sieved => self.sieved_rule(),
                Style::Recursive => self.recursive_rule(),
                Style::Meeting => self.meeting_rule(),
                Style::Tabular => self.calling_rule(),
                _ => self.any_rule(),
            };
            if self.types.has_labels {
                rule.pattern = self.relabelled(&rule.pattern);
                rule.template = self.relabelled(&rule.template);
            }
            if self.fits_types(&rule) {
                return rule;
            }
        }
    }

    fn relabelled(&mut self, text: &str) -> String {
        let mut pieces = text.split("Fac(");
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| {
            text + pick(&mut self.rng, &["Fac(", "Fbc("]) + piece
        })
    }

    fn fits_types(&self, rule: &Rule) -> bool {
        let pattern = Pattern::parse(&rule.pattern);
        let has_code = rule.pattern.contains(" if ");
        let may_search = !self.types.has_sorts || self.types.is_through;
        let has_impl = !self.types.is_private || rule.sort() != 2;
        (!self.types.has_pairs || pattern.fits_pairs())
            && (may_search || !searches(rule))
            && has_impl
            && (self.types.holder != Holder::Id || !has_code || pattern.binds_subterms())
    }

    fn any_rule(&mut self) -> Rule {
        let is_plain = self.style == Style::Plain || self.rng.usize(..6) == 0;
        let mut pattern = match self.style {
            _ if is_plain => self.patterns.plain(2, true),
            Style::Defaulted => self.patterns.defaulted(1),
            Style::Guarded => self.patterns.guarded(1),
            _ if self.rng.usize(..8) == 0 => self.patterns.routes(),
            _ => self.patterns.pattern(1),
        };
        if let Some(variable) = self.rng.choice(term_variables(&pattern))
            && !pattern.ends_with(|last| last != ')')
            && self.rng.usize(..6) == 0
        {
            pattern += &format!(" if small({variable})");
        }
        let mut rule = simple_rule(pattern, String::new());
        let mut visible = rule.pattern.clone();
        match self.rng.usize(..12) {
            0 | 1 => {
                let wanted = self.patterns.plain(1, false).replace('v', "w");
                rule.clause = Some((wanted.clone(), self.template(&visible, is_plain, 1)));
                visible = format!("P({visible}, {wanted})");
                if self.rng.usize(..3) == 0 {
                    let source = &rule.clause.as_ref().unwrap().1;
                    rule.template =
                        pick(&mut self.rng, &["#", "G(#)", "Fc(#, D)"]).replace('#', source);
                    return rule;
                }
            }
            2 if !rule.pattern.contains(" if ") => {
                rule.filling = Some(self.template(&visible, is_plain, 1));
                let other = self.template(&visible, is_plain, 0);
                rule.template =
                    pick(&mut self.rng, &["c", "c", "P(c, #)", "Fa(#, c)"]).replace('#', &other);
                return rule;
            }
            _ => {}
        }
        rule.template = self.template(&visible, is_plain, 2);
        rule
    }

    fn template(&mut self, pattern: &str, is_plain: bool, depth: usize) -> String {
        let depth = self.rng.usize(depth / 2..=depth);
        if is_plain && self.rng.usize(..4) > 0 {
            return self.patterns.plain_template(pattern, depth);
        }
        self.patterns.template(pattern, depth)
    }

    fn unwrapping_rule(&mut self) -> Rule {
        let pattern = pick(&mut self.rng, &UNWRAPPING).0;
        let template = self.template(pattern, false, 2);
        simple_rule(pattern.into(), template)
    }

    fn meeting_rule(&mut self) -> Rule {
        const PARTS: [&str; 14] = [
            "x",
            "x",
            "x",
            "Fac(x, y = A)",
            "Fac(x, y = A)",
            "Fac(one x, y = A)",
            "Fac(x, ..)",
            "Fa(x, y = A)",
            "P(x, _)",
            "P(x, y = A)",
            "Pc(y = A, x)",
            "F(P(_, @ = A)?, ..)",
            "Fc(Pc(@ = A, _)?, ..)",
            "F(F(x, y = A), z = A)",
        ];
        let around = pick(
            &mut self.rng,
            &["P(#, #)", "P(#, #)", "Pc(#, #)", "Fc(#, #)", "G(#)"],
        );
        let mut pattern = around.to_owned();
        for optional in ["o1", "o2"] {
            let part = pick(&mut self.rng, &PARTS).replace('@', optional);
            pattern = pattern.replacen('#', &part, 1);
        }
        let template = self.patterns.template(&pattern, 1);
        simple_rule(pattern, template)
    }

    /// A rule in the manner of a functional program, in which `G` is the successor.
    fn recursive_rule(&mut self) -> Rule {
        let (pattern, template) = pick(
            &mut self.rng,
            &[
                ("P(G(x), G(y))", "P(x, y)"),
                ("P(G(x), y)", "G(P(x, y))"),
                ("P(G(x), y)", "P(x, G(y))"),
                ("P(A, y)", "y"),
                ("P(x, A)", "B"),
                ("P(B, y)", "P(A, G(y))"),
                ("P(G(G(x)), y)", "P(G(x), y)"),
                ("P(x, G(y))", "P(x, y)"),
                ("F(x, y)", "P(G(x), G(y))"),
                ("F(x)", "Pc(P(x, x), P(x, x))"),
                ("F(G(x), y)", "F(x, P(x, y))"),
                ("P(C, y)", "C"),
            ],
        );
        simple_rule(pattern.into(), template.into())
    }

    /// A rule whose template calls the truth tables.
    fn calling_rule(&mut self) -> Rule {
        let pattern = pick(&mut self.rng, &["F(x, y)", "F(x, y, ..)", "Pc(x, y)"]);
        let template = pick(
            &mut self.rng,
            &[
                "P(x, y)",
                "P(P(x, A), G(y))",
                "P(G(x), P(B, A))",
                "F(P(y, x))",
                "P(B, x)",
            ],
        );
        simple_rule(pattern.into(), template.into())
    }

    /// Adds rules for `P` and `G` on constants. Some may be missing.
    fn add_truth_tables(&mut self, rules: &mut Vec<Rule>) {
        let lines: [(&str, &[&str]); 6] = [
            ("P(A, A)", &["A", "B", "Fc(A)", "P(B, B)"]),
            ("P(A, B)", &["A", "B", "C", "G(C)"]),
            ("P(C, A | C)", &["A", "D"]),
            ("P(B, x)", &["x", "G(x)", "G(G(x))", "A"]),
            ("G(A)", &["B", "C"]),
            ("G(B)", &["A", "B"]),
        ];
        rules.truncate(2);
        for (pattern, templates) in lines {
            if self.rng.usize(..8) > 0 {
                let template = pick(&mut self.rng, templates);
                rules.push(simple_rule(pattern.into(), template.into()));
            }
        }
    }

    /// A rule that exchanges a few operands of a long list, or that watches for some.
    fn sieved_rule(&mut self) -> Rule {
        const ITEMS: [&str; 10] = [
            "one x",
            "one x",
            "one y",
            "G(x)",
            "G(y)",
            "A",
            "B",
            "(one x if small(x))",
            "P(x, y)",
            "Fc(x, ..)",
        ];
        let mut items: Vec<_> = (0..self.rng.usize(1..3))
            .map(|_| pick(&mut self.rng, &ITEMS))
            .collect();
        if items.contains(&"G(x)") && self.rng.usize(..4) == 0 {
            items = vec!["G(x)", "x"];
        }
        let pattern = format!("Fac({}, xs+)", items.join(", "));
        let new = self
            .patterns
            .template(&pattern.replace(", xs+", ""), self.rng.usize(..2));
        let template = pick(
            &mut self.rng,
            &[
                "Fac(#, xs*)",
                "Fac(#, xs*)",
                "Fac(xs*, #)",
                "Fac(xs*)",
                "Fac(xs*)",
                "#",
            ],
        );
        simple_rule(pattern, template.replace('#', &new))
    }

    /// Adds a rule that a sieve must stop for, and one by which a sieve builds the operand that the first needs.
    fn add_halting_rules(&mut self, rules: &mut Vec<Rule>) {
        let result = self.patterns.template("A", 1);
        let item = pick(&mut self.rng, &["B", "C", "G(x)"]);
        let added = [
            simple_rule("Fac(D, xs+)".into(), result),
            simple_rule("Fac(A, xs+)".into(), "Fac(xs*, G(C))".into()),
            simple_rule(format!("Fac({item}, xs+)"), "Fac(D, xs*)".into()),
        ];
        rules.truncate(2);
        rules.splice(0..0, added);
    }

    fn rule_with_sorts(&mut self) -> Rule {
        let (pattern, template) = pick(
            &mut self.rng,
            &[
                ("H(#)", "K"),
                ("H(#)", "L(H(#))"),
                ("L(H(#))", "H(#)"),
                ("L(K)", "K"),
                ("L(L(u))", "u"),
                ("L(K)", "H(#)"),
                ("S(H(#))", "#"),
                ("S(K)", "#"),
                ("G(S(u))", "S(L(L(u)))"),
                ("P(S(u), #)", "P(#, S(L(u)))"),
                ("G(#)", "S(L(H(#)))"),
                ("G(#)", "Q(M(#))"),
                ("Q(M(#))", "S(H(#))"),
                ("M(#)", "M(#)"),
                ("M(G(#))", "M(#)"),
                ("M(S(u))", "M(#)"),
            ],
        );
        let inner = self.patterns.plain(1, false);
        let result = self
            .patterns
            .template(if pattern.contains('#') { &inner } else { "A" }, 1);
        simple_rule(pattern.replace('#', &inner), template.replace('#', &result))
    }

    fn subject(&mut self, rules: &[Rule]) -> Option<Tree> {
        let subject = match self.rng.usize(..4) {
            _ if self.style == Style::Sieved => {
                let operands = [
                    "A",
                    "A",
                    "B",
                    "C",
                    "G(A)",
                    "G(B)",
                    "P(A, B)",
                    "Fc(A)",
                    "G(Fac(A, B))",
                ];
                let operands =
                    (0..self.rng.usize(7..9)).map(|_| Tree::parse(pick(&mut self.rng, &operands)));
                return Some(Tree::new("Fac", operands.collect()));
            }
            _ if self.style == Style::Recursive => {
                let operands = [self.numeral(), self.numeral()].into();
                Tree::new(pick(&mut self.rng, &["P", "P", "F"]), operands)
            }
            _ if self.style == Style::Tabular => {
                let mut text =
                    pick(&mut self.rng, &["P(#, #)", "F(#, #)", "Pc(P(#, #), #)"]).to_owned();
                while text.contains('#') {
                    let operand = pick(&mut self.rng, &["A", "A", "B", "B", "C", "G(D)"]);
                    text = text.replacen('#', operand, 1);
                }
                Tree::parse(&text)
            }
            0 | 1 if self.style == Style::Meeting => {
                let twins = [
                    "Fac(A, B)",
                    "Fac(B, Fac(A, C))",
                    "Fa(A, B)",
                    "F(B)",
                    "Fc(B)",
                    "F(F(B, C))",
                    "P(B, C)",
                ];
                let mut twin = pick(&mut self.rng, &twins).to_owned();
                if self.types.has_labels {
                    twin = self.relabelled(&twin);
                }
                let around = pick(
                    &mut self.rng,
                    &["P(#, #)", "P(#, #)", "Pc(#, #)", "Fc(#, #)", "G(#)"],
                );
                Tree::parse(&around.replace('#', &twin))
            }
            0 => {
                let operands = vec![self.redex(rules), self.redex(rules)];
                Tree::new(pick(&mut self.rng, &["P", "Pc", "Fa", "Fac"]), operands)
            }
            1 => {
                // One redex in several places, and perhaps inside another.
                let (shared, mut outer) = (self.redex(rules), self.redex(rules));
                self.graft(&mut outer, &shared);
                Tree::new("P", vec![shared, outer])
            }
            _ => self.redex(rules),
        };
        // Such a clause is tried for each way to split a sum, and normalizes a sum that is split in turn.
        let builds_sum =
            |clause: &(String, String)| clause.1.contains("Fa") || clause.1.contains("Fbc");
        let splits_again = rules.iter().flat_map(|rule| &rule.clause).any(builds_sum);
        let is_too_wide = splits_again && random::widest(&subject.flat()) > 4;
        (random::is_small(&subject) && !is_too_wide).then_some(subject)
    }

    fn numeral(&mut self) -> Tree {
        let zero = Tree::parse(pick(&mut self.rng, &["A", "A", "B", "C"]));
        (0..self.rng.usize(..5)).fold(zero, |below, _| Tree::new("G", vec![below]))
    }

    /// A term of the first type that one of the `rules` may match, or that holds such a term.
    fn redex(&mut self, rules: &[Rule]) -> Tree {
        let rule = &rules[self.rng.usize(..rules.len())];
        let pattern = Pattern::parse(&rule.pattern.replace("(u)", "(K)"));
        let mut tree = random::instance(&mut self.rng, &pattern);
        // The oracle says little of a term with a short application.
        for _ in 0..4 {
            if tree.has_short_application() {
                tree = random::instance(&mut self.rng, &pattern);
            }
        }
        let around = match rule.sort() {
            _ if rule.filling.is_some() && self.types.has_sorts => pick(
                &mut self.rng,
                &[
                    "G(S(H(#)))",
                    "G(P(S(L(H(#))), #))",
                    "G(P(Q(M(#)), S(H(#))))",
                ],
            ),
            _ if rule.filling.is_some() => {
                pick(&mut self.rng, &["G(#)", "G(P(B, #))", "G(Fa(#, Fa(A, #)))"])
            }
            1 => pick(&mut self.rng, &["S(#)", "S(L(#))", "Q(M(S(#)))"]),
            2 => pick(&mut self.rng, &["Q(#)", "S(H(Q(#)))", "Q(M(Q(#)))"]),
            _ if self.types.has_sorts => pick(
                &mut self.rng,
                &["#", "#", "S(H(#))", "Q(M(#))", "S(L(H(Q(M(#)))))"],
            ),
            _ => "#",
        };
        Tree::parse(&around.replace('#', &tree.to_string()))
    }

    /// Puts `scion` in the place of a leaf of `stock`.
    fn graft(&mut self, stock: &mut Tree, scion: &Tree) {
        match stock.operands.len() {
            0 => *stock = scion.clone(),
            count => {
                let at = self.rng.usize(..count);
                self.graft(&mut stock.operands[at], scion);
            }
        }
    }
}
