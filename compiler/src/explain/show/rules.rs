//! Inverted rules, categories and types of form in print.

use crate::generate::Generator;
use crate::grammar::{Entry, Grammar, ItemKind, RuleId};
use crate::invert::{CategoryId, InvertedRuleId, Pattern, Piece};
use crate::search::Waiting;
use crate::tables::{Observed, Position, SetId, Tables, TypeId};
use dcgen_prolog::term::{Heap, Symbol, Symbols, Terms, Value, Writer};

/// An inverted rule in parts. `Display` gives it as one line:
///
/// ```text
/// <s(see(X, Y))> --> <np(X)> <np(Y)> : #2 sees #1
/// ```
pub struct RuleText {
    pub head: String,
    /// Each with the argument that it realises.
    pub children: Vec<(usize, String)>,
    pub residual: Vec<String>,
    /// `#2` is the second child, and `#2.1` the first of its strings. `|` parts the head's strings.
    pub words: String,
    /// The source rules of its chain.
    pub sources: Vec<RuleId>,
}

impl RuleText {
    /// The rule as an item, with the dot before an argument or at the end.
    pub fn dotted(&self, dot: Option<usize>) -> String {
        let before =
            self.children.partition_point(|&(argument, _)| dot.is_none_or(|dot| argument < dot));
        let mut parts: Vec<&str> = self.children.iter().map(|(_, child)| child.as_str()).collect();
        parts.insert(before, "•");
        parts.extend(self.residual.iter().map(String::as_str));
        format!("{} => {}", self.head, parts.join(" "))
    }
}

impl std::fmt::Display for RuleText {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts: Vec<&str> = self
            .children
            .iter()
            .map(|(_, child)| child)
            .chain(&self.residual)
            .map(String::as_str)
            .collect();
        let body = if parts.is_empty() { "ε".to_owned() } else { parts.join(" ") };
        write!(formatter, "{} --> {body} : {}", self.head, self.words)
    }
}

pub struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub tables: &'a Tables,
    symbols: &'a Symbols,
    heap: Heap,
    /// A key of each type of word that has been asked for.
    representatives: rustc_hash::FxHashMap<TypeId, Option<Symbol>>,
}

impl<'a> Printer<'a> {
    pub fn new(generator: &'a Generator) -> Self {
        let (heap, representatives) = Default::default();
        Printer {
            grammar: generator.grammar(),
            tables: generator.tables(),
            symbols: &generator.store().symbols,
            heap,
            representatives,
        }
    }

    fn entries(&self, rule: InvertedRuleId) -> &'a [Entry] {
        match self.tables.inverted[rule].pattern {
            Pattern::Class(class) => self.grammar.lexicon.of_class(class),
            _ => &[],
        }
    }

    /// The rule once for each word of its class, or just once if it has none.
    pub fn with_each_word(&mut self, rule: InvertedRuleId) -> Vec<RuleText> {
        match self.entries(rule) {
            [] => vec![self.rule(rule, None)],
            entries => entries.iter().map(|&entry| self.rule(rule, Some(entry))).collect(),
        }
    }

    /// The rule with an entry of its class, by default the first.
    pub fn rule(&mut self, id: InvertedRuleId, entry: Option<Entry>) -> RuleText {
        let (grammar, inverted) = (self.grammar, &self.tables.inverted);
        let (rule, entry) = (&inverted[id], entry.or(self.entries(id).first().copied()));
        let goals = &inverted[rule.category].goals;
        self.heap.reset(u64::MAX);
        let roots = self.heap.load(&rule.view.terms);
        let arguments: Vec<Value> =
            (0..rule.arity).map(|index| roots.get(1 + goals.len() + index)).collect();
        if let Some(entry) = entry {
            let key = self.heap.compound(entry.key, &arguments);
            self.heap.unify(roots.get(0), key);
        }
        let mut writer = Writer::new(self.symbols, grammar.program.dialect());
        rule.view.name_loaded(grammar, &self.heap, roots, &mut writer.names);
        let mut next_root = 1;
        let mut write_next = |items: &[Waiting]| -> Vec<String> {
            next_root += items.len();
            let first = next_root - items.len();
            items
                .iter()
                .enumerate()
                .map(|(index, item)| {
                    write_item(
                        grammar,
                        &mut writer,
                        &self.heap,
                        item.kind,
                        roots.get(first + index),
                    )
                })
                .collect()
        };
        let head = bracket(write_next(goals));
        write_next(&vec![Waiting { kind: ItemKind::Phrase, origin: None }; rule.arity]);
        let realised =
            rule.children.iter().filter(|child| !inverted[child.category].goals.is_empty());
        let children = realised
            .map(|child| (child.argument, bracket(write_next(&inverted[child.category].goals))))
            .collect();
        let items = write_next(&rule.residual);
        let residual = items
            .iter()
            .zip(&rule.residual)
            .filter(|(_, item)| item.kind != ItemKind::Word)
            .map(|(text, _)| text.clone())
            .collect();
        let source = |&link: &RuleId| match (entry, grammar.outline.class_of(link)) {
            (Some(entry), Some(class)) if class == entry.class => entry.rule,
            _ => grammar.source_rule(link),
        };
        RuleText {
            head,
            children,
            residual,
            words: self.words(id, entry, &items),
            sources: rule.chain.iter().map(source).collect(),
        }
    }

    fn words(&self, id: InvertedRuleId, entry: Option<Entry>, residual: &[String]) -> String {
        let (inverted, rule) = (&self.tables.inverted, &self.tables.inverted[id]);
        let goals_of = |child: usize| inverted[rule.children[child].category].goals.len();
        let piece = |piece: &Piece| match *piece {
            Piece::Word(word) => self.symbols.sentence([word], self.grammar.is_text()),
            Piece::Entry => entry.map_or("", |entry| self.symbols.text(entry.phrase)).to_owned(),
            Piece::Child { child, string } => {
                let number = (0..=child as usize).filter(|&child| goals_of(child) > 0).count();
                if goals_of(child as usize) > 1 {
                    format!("#{number}.{}", string + 1)
                } else {
                    format!("#{number}")
                }
            }
            Piece::Late(item) => residual[item as usize].clone(),
            Piece::Hole(_) | Piece::Open(_) | Piece::Close => String::new(),
        };
        let string = |index| {
            let words: Vec<String> =
                rule.words.get(index).iter().map(piece).filter(|word| !word.is_empty()).collect();
            if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
        };
        (0..rule.words.ends.len()).map(string).collect::<Vec<_>>().join(" | ")
    }

    /// A category, with `LF` for its focus. One with no goals is the shape that it checks.
    pub fn category(&self, id: CategoryId) -> String {
        let category = &self.tables.inverted[id];
        let mut writer = Writer::new(self.symbols, self.grammar.program.dialect());
        if category.goals.is_empty() {
            return format!("={}", writer.write(&category.terms, category.focus()));
        }
        writer.names.suggest(category.focus(), "LF");
        let goals = category.goals.iter().enumerate();
        bracket(
            goals
                .map(|(index, item)| {
                    write_item(
                        self.grammar,
                        &mut writer,
                        &category.terms,
                        item.kind,
                        category.goal(index),
                    )
                })
                .collect(),
        )
    }

    pub fn categories(&self, set: SetId) -> String {
        let categories: Vec<String> =
            self.tables.categories(set).iter().map(|&category| self.category(category)).collect();
        if categories.is_empty() { "nothing".to_owned() } else { categories.join(" ") }
    }

    /// The forms of a descend entry, such as `mod(_,ynq)`. One word stands for all of its type.
    pub fn lookahead(&mut self, observed: &Observed) -> String {
        self.lookahead_at(observed, &Position::default())
    }

    /// `@` is the piece that was handed down.
    fn lookahead_at(&mut self, observed: &Observed, position: &Position) -> String {
        let shape = self.shape_at(observed, position);
        match (observed.is_piece(position), shape.as_str()) {
            (None, _) => shape,
            (Some(true), "_") => "@".to_owned(),
            (Some(false), "_") => "≠@".to_owned(),
            (Some(true), _) => format!("{shape}=@"),
            (Some(false), _) => format!("{shape}≠@"),
        }
    }

    fn shape_at(&mut self, observed: &Observed, position: &Position) -> String {
        let Some(id) = observed.at(position) else { return "_".to_owned() };
        let (form_type, lexicon) = (self.tables.form_type(id), &self.grammar.lexicon);
        let functor = form_type.functor.or_else(|| {
            *self.representatives.entry(id).or_insert_with(|| {
                let rarest = form_type
                    .classes
                    .iter()
                    .map(|&class| lexicon.of_class(class))
                    .min_by_key(|entries| entries.len())?;
                let has_type = |key: &Symbol| {
                    crate::tables::FormType::of_entries(lexicon.with_key(*key), form_type.arity)
                        == *form_type
                };
                rarest.iter().map(|entry| entry.key).find(has_type)
            })
        });
        let name = functor.map_or("_".into(), |functor| match self.symbols.kind(functor) {
            dcgen_prolog::term::Kind::Name => dcgen_syntax::write_atom(self.symbols.text(functor)),
            _ => self.symbols.text(functor).into(),
        });
        let args: Vec<String> = (0..form_type.arity.into())
            .map(|argument| self.lookahead_at(observed, &position.child(argument)))
            .collect();
        if args.is_empty() { name.into_owned() } else { format!("{name}({})", args.join(",")) }
    }
}

fn bracket(goals: Vec<String>) -> String {
    match goals.split_first() {
        Some((first, [])) => format!("<{first}>"),
        Some((first, rest)) => format!("<{first}, [{}]>", rest.join(", ")),
        None => "<>".to_owned(),
    }
}

/// The lookup of a word class is written as its category and its key.
pub(crate) fn write_item(
    grammar: &Grammar,
    writer: &mut Writer<'_>,
    terms: &impl Terms,
    kind: ItemKind,
    item: Value,
) -> String {
    let item = terms.resolve(item);
    if let Some(class) = item.symbol().and_then(Symbol::as_class) {
        let example =
            &grammar.rules[grammar.lexicon.first_of(crate::grammar::ClassId::new(class)).rule];
        return format!(
            "word({}, {})",
            grammar.symbols.text(example.predicate.symbol),
            writer.write(terms, terms.arg(item, 0))
        );
    }
    let text = match item.symbol().map(|symbol| writer.symbols.text(symbol)) {
        Some(crate::grammar::ELSE) => {
            format!("\\+ {}", writer.write(terms, terms.arg(item, 0)))
        }
        _ => writer.write(terms, item),
    };
    match kind {
        ItemKind::Word => format!("[{text}]"),
        ItemKind::Phrase => text,
        ItemKind::Goal => format!("{{{text}}}"),
    }
}
