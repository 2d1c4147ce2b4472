//! Inverted rules, categories and types of form in print.

use dcgen_syntax::{write_atom, write_string};

use crate::generate::Generator;
use crate::grammar::{Entry, Grammar, ItemKind, RuleId};
use crate::invert::{CategoryId, InvertedRuleId, Pattern, Piece};
use crate::search::Waiting;
use crate::tables::{FormType, Observed, Position, SetId, Tables, TypeId};
use dcgen_prolog::term::{Heap, Kind, Symbol, Symbols, Terms, Value, Writer};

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
    /// The rule as it is read without the paper: `<s(see(X, Y))> --> <np(Y)> "sees" <np(X)>`.
    pub plain: String,
    /// The meanings of the words that the rule stands for, if there are several.
    pub members: Option<String>,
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
    /// Each of those keys that stands for others too, in print, with the first of them all.
    pub stand_ins: Vec<(String, String)>,
}

impl<'a> Printer<'a> {
    pub fn new(generator: &'a Generator) -> Self {
        Printer {
            grammar: generator.grammar(),
            tables: generator.tables(),
            symbols: &generator.store().symbols,
            heap: Heap::default(),
            representatives: Default::default(),
            stand_ins: Vec::new(),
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
        let grammar = self.grammar;
        let inverted = &self.tables.inverted;
        let rule = &inverted[id];
        let entry = entry.or(self.entries(id).first().copied());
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
        let own = write_next(goals);
        write_next(&vec![Waiting { kind: ItemKind::Phrase, origin: None }; rule.arity]);
        let daughters =
            rule.children.iter().map(|child| write_next(&inverted[child.category].goals));
        let daughters = Vec::from_iter(daughters);
        let realised = std::iter::zip(&rule.children, &daughters).filter(|it| !it.1.is_empty());
        let children =
            realised.map(|(child, goals)| (child.argument, bracket(goals.clone()))).collect();
        let items = write_next(&rule.residual);
        let residual: Vec<String> = items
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
            plain: self.plain(id, entry, &own, &daughters, &items),
            members: self.members(self.entries(id).iter().map(|entry| entry.key)),
            head: bracket(own),
            children,
            residual,
            words: self.words(id, entry, &items),
            sources: rule.chain.iter().map(source).collect(),
        }
    }

    /// "john, mary, paris", unless there is only one.
    fn members(&self, keys: impl Iterator<Item = Symbol>) -> Option<String> {
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = keys.filter(|&key| seen.insert(key)).take(super::MAX_NAMED + 1);
        let mut names = Vec::from_iter(distinct.map(|key| self.name(key)));
        if let Some(last) = names.get_mut(super::MAX_NAMED) {
            *last = "…".to_owned();
        }
        (names.len() > 1).then(|| names.join(", "))
    }

    fn name(&self, functor: Symbol) -> String {
        match self.symbols.kind(functor) {
            Kind::Name => write_atom(self.symbols.text(functor)).into_owned(),
            _ => self.symbols.text(functor).to_owned(),
        }
    }

    /// Each string of a daughter is named by the goal that it is for. The strings of the head's further
    /// goals come after "with", unless a daughter just passes them on.
    fn plain(
        &self,
        id: InvertedRuleId,
        entry: Option<Entry>,
        own: &[String],
        daughters: &[Vec<String>],
        residual: &[String],
    ) -> String {
        let rule = &self.tables.inverted[id];
        let piece = |piece: &Piece| match *piece {
            Piece::Word(word) => {
                Some(write_string(&self.symbols.sentence([word], self.grammar.is_text())))
            }
            Piece::Entry => {
                Some(self.symbols.text(entry?.phrase)).filter(|it| !it.is_empty()).map(write_string)
            }
            Piece::Child { child, string } => {
                Some(format!("<{}>", daughters[child as usize].get(string as usize)?))
            }
            Piece::Late(item) => Some(residual[item as usize].clone()),
            Piece::Hole(_) | Piece::Open(_) | Piece::Close => None,
        };
        let mut parts = Vec::new();
        for (index, goal) in own.iter().enumerate().take(rule.words.ends.len()) {
            let head = format!("<{goal}>");
            let body = Vec::from_iter(rule.words.get(index).iter().filter_map(piece)).join(" ");
            if index == 0 || body != head {
                parts.push(format!("{head} --> {}", if body.is_empty() { "[]" } else { &body }));
            }
        }
        let goals =
            std::iter::zip(residual, &rule.residual).filter(|it| it.1.kind == ItemKind::Goal);
        goals.fold(parts.join(", with "), |text, (goal, _)| format!("{text} {goal}"))
    }

    fn words(&self, id: InvertedRuleId, entry: Option<Entry>, residual: &[String]) -> String {
        let inverted = &self.tables.inverted;
        let rule = &self.tables.inverted[id];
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
        let form_type = self.tables.form_type(id);
        let functor = form_type.functor.or_else(|| self.representative(id));
        let name = functor.map_or("_".to_owned(), |functor| self.name(functor));
        let args: Vec<String> = (0..form_type.arity.into())
            .map(|argument| self.lookahead_at(observed, &position.child(argument)))
            .collect();
        if args.is_empty() { name } else { format!("{name}({})", args.join(",")) }
    }

    /// The first key of a type of word.
    fn representative(&mut self, id: TypeId) -> Option<Symbol> {
        if let Some(&known) = self.representatives.get(&id) {
            return known;
        }
        let form_type = self.tables.form_type(id);
        let lexicon = &self.grammar.lexicon;
        let classes = form_type.classes.iter().map(|&class| lexicon.of_class(class));
        let rarest = classes.min_by_key(|entries| entries.len())?;
        let has_type = |key: &Symbol| {
            FormType::of_entries(lexicon.with_key(*key), form_type.arity) == *form_type
        };
        let keys = rarest.iter().map(|entry| entry.key).filter(has_type);
        let first = keys.clone().next();
        self.stand_ins.extend(first.map(|key| self.name(key)).zip(self.members(keys)));
        self.representatives.insert(id, first);
        first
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
