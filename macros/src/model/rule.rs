//! Rules and their variables.

use super::code::{Code, VarId};
use super::family::SymbolRef;
use super::part::Part;
use super::pattern::Pat;
use super::template::Template;
use super::types::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VarKind {
    Term,
    Sequence,
    Context,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: VarKind,
    /// The type of the term, or of the sequence's items, without pointers.
    pub ty: Type,
    /// Whether it stands in two places that one match fills, or an inline guard ties it to another place.
    pub is_tied: bool,
    pub is_repeated: bool,
    /// Whether it is an `Option`, because it stands under a `?`.
    pub is_optional: bool,
    /// Whether a sequence has an operand in every match.
    pub is_filled: bool,
    /// Whether it belongs to a named pattern or a context, so that the rule cannot name it.
    pub is_private: bool,
}

#[derive(Clone)]
pub enum Clause {
    If(Code),
    Where(Pat, Template),
    /// A [`Pat::Extract`] that runs in the order of a trailing guard.
    Extract(Pat),
}

impl Clause {
    pub fn pattern(&self) -> Option<&Pat> {
        match self {
            Self::If(_) => None,
            Self::Where(pattern, _) | Self::Extract(pattern) => Some(pattern),
        }
    }
}

#[derive(Clone)]
pub enum Body {
    Expression(Code),
    Template(Template),
}

#[derive(Clone)]
pub struct Rule {
    /// The rule's place in the source.
    pub number: usize,
    pub variables: Vec<Variable>,
    pub pattern: Pat,
    pub clauses: Vec<Clause>,
    pub body: Body,
}

impl Rule {
    /// Its constructors, variables and literals. Those of its template count twice, as they take more code.
    pub fn weight(&self) -> usize {
        let patterns = self.patterns().flat_map(|pattern| pattern.part().walk());
        let clauses = self.where_templates().flat_map(Template::walk);
        let result = self.template().into_iter().flat_map(Template::walk);
        patterns.count() + clauses.count() + 2 * result.count()
    }

    /// Its pattern, and those of its clauses.
    pub fn patterns(&self) -> impl Iterator<Item = &Pat> {
        [&self.pattern]
            .into_iter()
            .chain(self.clauses.iter().filter_map(Clause::pattern))
    }

    /// The result of a rewrite rule.
    pub fn template(&self) -> Option<&Template> {
        match &self.body {
            Body::Template(template) => Some(template),
            Body::Expression(_) => None,
        }
    }

    /// The templates of its `where` clauses.
    pub fn where_templates(&self) -> impl Iterator<Item = &Template> {
        self.clauses.iter().filter_map(|clause| match clause {
            Clause::Where(_, template) => Some(template),
            Clause::If(_) | Clause::Extract(_) => None,
        })
    }

    /// Its clauses up to the last `where`, and the guards after that.
    pub fn split_clauses(&self) -> (&[Clause], &[Clause]) {
        let last = self
            .clauses
            .iter()
            .rposition(|clause| clause.pattern().is_some());
        self.clauses.split_at(last.map_or(0, |last| last + 1))
    }

    pub fn has_extractors(&self) -> bool {
        self.patterns()
            .flat_map(|pattern| pattern.part().walk())
            .any(|part| matches!(part, Part::Pat(Pat::Extract(..))))
    }

    /// Whether it runs any Rust code of the user's, beside literals and constants.
    pub fn has_code(&self) -> bool {
        let mut parts = self.patterns().flat_map(|pattern| pattern.part().walk());
        !self.code().is_empty() || parts.any(|part| matches!(part, Part::Pat(Pat::Equal(_))))
    }

    /// Its guards, its arm, and the Rust code in its templates.
    pub fn code(&self) -> Vec<&Code> {
        let mut patterns = vec![&self.pattern];
        let mut code = Vec::new();
        for clause in &self.clauses {
            match clause {
                Clause::If(guard) => code.push(guard),
                Clause::Extract(pattern) => patterns.push(pattern),
                Clause::Where(pattern, template) => {
                    patterns.push(pattern);
                    code.extend(template.code());
                }
            }
        }
        match &self.body {
            Body::Expression(arm) => code.push(arm),
            Body::Template(template) => code.extend(template.code()),
        }
        code.extend(
            patterns
                .into_iter()
                .flat_map(|pattern| pattern.part().walk())
                .filter_map(Part::guard),
        );
        code
    }

    /// Adds a variable that the user has not named.
    pub fn add_variable(&mut self, ty: &Type) -> VarId {
        self.variables
            .push(Variable::new(String::new(), ty.clone()));
        VarId(self.variables.len() - 1)
    }
}

impl Variable {
    /// A term that stands once.
    pub fn new(name: String, ty: Type) -> Self {
        Self {
            name,
            kind: VarKind::Term,
            ty,
            is_tied: false,
            is_repeated: false,
            is_optional: false,
            is_filled: false,
            is_private: false,
        }
    }
}

/// The rules of one block, in the order of their priority.
#[derive(Clone)]
pub struct RuleSet {
    pub subject: Type,
    pub rules: Vec<Rule>,
    /// The strings of the patterns, whose numbers stand for them in a [`Values`].
    pub texts: Vec<String>,
    /// For each symbol over a shared variant, the fields that it fixes, as patterns.
    pub tags: Vec<(SymbolRef, Vec<(usize, Pat)>)>,
}
