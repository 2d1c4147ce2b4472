//! An NLTK grammar as it is written. Each `&str` is a part of the source, and so also a place in it.

/// The feature that holds the `NP` of `NP[…]`, where that is a value.
pub const TYPE: &str = "*type*";
/// The feature that holds the `NP` of `S/NP`. Unlike any other, it is false where it is not written.
pub const SLASH: &str = "*slash*";

pub struct Grammar<'a> {
    pub lines: Vec<Line<'a>>,
    /// One for each alternative.
    pub rules: Vec<Rule<'a>>,
    pub start: Category<'a>,
}

pub enum Line<'a> {
    /// With its `#`. A blank line is an empty one.
    Comment(&'a str),
    Start(&'a str),
    Rules(std::ops::Range<usize>),
}

pub struct Rule<'a> {
    pub line: usize,
    pub head: std::rc::Rc<Category<'a>>,
    pub body: Vec<Symbol<'a>>,
    pub probability: Option<f64>,
}

pub enum Symbol<'a> {
    Word(&'a str),
    Category(Category<'a>),
}

#[derive(Clone)]
pub struct Category<'a> {
    pub text: &'a str,
    pub name: &'a str,
    pub features: Features<'a>,
}

pub type Features<'a> = Vec<(&'a str, Value<'a>)>;

#[derive(Clone)]
pub struct Value<'a> {
    pub text: &'a str,
    pub kind: Kind<'a>,
}

#[derive(Clone)]
pub enum Kind<'a> {
    /// With its `?`.
    Variable(&'a str),
    Constant(Constant),
    Structure(Features<'a>),
    /// `(1)[…]`, and `->(1)`.
    Tagged(&'a str, Box<Value<'a>>),
    Reference(&'a str),
    List(Vec<Value<'a>>),
    Tuple(Vec<Value<'a>>),
    /// `(?a + ?b)`.
    Concatenation(Vec<Value<'a>>),
    Formula(Formula<'a>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// With quotes or without.
    Symbol(String),
    Integer(num_bigint::BigInt),
    Boolean(bool),
    None,
}

#[derive(Clone, Debug)]
pub enum Formula<'a> {
    Name(&'a str),
    /// The function is no application itself.
    Application(Box<Formula<'a>>, Vec<Formula<'a>>),
    /// [`LAMBDA`] or a quantifier, its variable and its scope.
    Binder(&'static str, &'a str, Box<Formula<'a>>),
    /// By the functor that it gets.
    Connective(&'static str, Vec<Formula<'a>>),
    /// A discourse representation structure: its referents and its conditions.
    Box(Vec<&'a str>, Vec<Formula<'a>>),
}

pub const LAMBDA: &str = "lam";
pub const MERGE: &str = "+";
pub const IMPLIES: &str = "implies";

/// Tells one occurrence of a text from another.
pub fn address(text: &str) -> usize {
    text.as_ptr() as usize
}

pub fn feature<'f, 'a>(features: &'f Features<'a>, name: &str) -> Option<&'f Value<'a>> {
    features.iter().find(|it| it.0 == name).map(|it| &it.1)
}

impl<'a> Rule<'a> {
    pub fn daughters(&self) -> impl Iterator<Item = &Category<'a>> {
        self.body.iter().filter_map(|symbol| match symbol {
            Symbol::Category(category) => Some(category),
            Symbol::Word(_) => None,
        })
    }
}

impl Constant {
    /// The same for values that Python holds equal, as it does `True` and 1.
    pub fn key(&self) -> Constant {
        match self {
            Constant::Boolean(truth) => Constant::Integer(u8::from(*truth).into()),
            other => other.clone(),
        }
    }
}

impl<'a> Formula<'a> {
    pub fn parts(&self) -> Vec<&Formula<'a>> {
        match self {
            Formula::Name(_) => Vec::new(),
            Formula::Application(function, all) => [&**function].into_iter().chain(all).collect(),
            Formula::Binder(_, _, scope) => vec![scope],
            Formula::Connective(_, parts) | Formula::Box(_, parts) => parts.iter().collect(),
        }
    }

    /// Whether a test holds of it, or of a formula inside it.
    pub fn any(&self, test: &impl Fn(&Formula<'a>) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Formula::Name(name) if name.starts_with('?'))
    }
}
