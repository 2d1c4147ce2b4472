//! Turns a row of operands and names into one term, by Prolog's operator priorities.

use std::borrow::Cow;

use crate::builder::{Arena, Piece};
use crate::dialect::Operator;
use crate::slips::NO_OPERATOR;
use crate::{Dialect, Shape, Span, SyntaxError};

/// A part of a row. Whether a name is an operator depends on where it stands.
pub(crate) enum Element<'a> {
    Term(Piece),
    Name(Name<'a>),
    /// A name with arguments.
    Call {
        name: Name<'a>,
        args: Vec<Piece>,
        end: u32,
    },
    Number(&'a str, Span),
}

pub(crate) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
    pub is_quoted: bool,
}

impl Element<'_> {
    fn span(&self) -> Span {
        match self {
            Element::Term(piece) => piece.extent,
            Element::Name(name) | Element::Call { name, .. } => name.span,
            Element::Number(_, span) => *span,
        }
    }
}

struct Pending<'a> {
    name: Name<'a>,
    operator: Operator,
    left: Option<Piece>,
}

struct Row<'a, 'b> {
    arena: &'b mut Arena,
    dialect: &'b Dialect,
    rest: std::vec::IntoIter<Element<'a>>,
    pending: Vec<Pending<'a>>,
}

pub(crate) fn resolve(
    elements: Vec<Element<'_>>,
    arena: &mut Arena,
    dialect: &Dialect,
) -> Result<Piece, SyntaxError> {
    let mut row = Row { arena, dialect, rest: elements.into_iter(), pending: Vec::new() };
    let mut term = (row.operand()?, 0);
    while let Some(element) = row.rest.next() {
        term = row.operator(term, element)?;
    }
    Ok(row.reduce(term, u16::MAX).0)
}

impl<'a> Row<'a, '_> {
    fn uses(&self, name: &Name<'_>) -> crate::dialect::Uses {
        if name.is_quoted { Default::default() } else { self.dialect.uses(&name.text) }
    }

    /// Reads prefix operators up to an operand.
    fn operand(&mut self) -> Result<Piece, SyntaxError> {
        loop {
            let name = match self.rest.next() {
                Some(Element::Term(piece)) => return Ok(piece),
                Some(Element::Number(token, span)) => return self.number(token, span, false),
                Some(Element::Call { name, args, end }) => {
                    return Ok(self.arena.compound(
                        &name.text,
                        name.span,
                        &args,
                        Span::new(name.span.start, end),
                    ));
                }
                Some(Element::Name(name)) => name,
                None => {
                    let (name, span) = self
                        .pending
                        .last()
                        .map_or(("", Span::default()), |it| (&it.name.text, it.name.span));
                    return Err(SyntaxError::new(span, format!("a term must follow `{name}`")));
                }
            };
            if !name.is_quoted && name.text == "," {
                return Err(SyntaxError::new(name.span, "a term is missing before this comma"));
            }
            if let Some(&Element::Number(token, span)) = self.rest.as_slice().first()
                && name.text == "-"
                && !name.is_quoted
                && span.start == name.span.end
            {
                self.rest.next();
                return self.number(token, name.span.cover(span), true);
            }
            match self
                .uses(&name)
                .prefix
                .filter(|it| self.operand_follows() || self.is_applied_to_operator(*it))
            {
                Some(operator) => self.pending.push(Pending { name, operator, left: None }),
                None => return Ok(self.arena.leaf(Shape::Atom(&name.text), name.span)),
            }
        }
    }

    fn operand_follows(&self) -> bool {
        let is_last = self.rest.len() == 1;
        match self.rest.as_slice().first() {
            Some(Element::Name(next)) if !next.is_quoted => {
                let uses = self.dialect.uses(&next.text);
                uses.infix.is_none() || uses.prefix.is_some() || is_last
            }
            next => next.is_some(),
        }
    }

    /// Whether a prefix operator stands before an infix one that is an atom, as in `dynamic mod/2`.
    fn is_applied_to_operator(&self, prefix: Operator) -> bool {
        let [Element::Name(next), Element::Name(after), _, ..] = self.rest.as_slice() else {
            return false;
        };
        !matches!(&*next.text, "," | "|")
            && self.uses(next).infix.is_some_and(|infix| infix.priority <= prefix.priority)
            && self.uses(after).infix.is_some()
    }

    fn number(&mut self, token: &str, span: Span, is_negative: bool) -> Result<Piece, SyntaxError> {
        use crate::literal::Number;
        Ok(
            match crate::literal::number(token, is_negative)
                .map_err(|message| SyntaxError::new(span, message))?
            {
                Number::Int(value) => self.arena.leaf(Shape::Int(value), span),
                Number::Big(digits) => self.arena.leaf(Shape::BigInt(&digits), span),
                Number::Float(value) => self.arena.leaf(Shape::Float(value), span),
                Number::Ratio(above, below) => {
                    let parts = [above, below].map(|it| self.arena.leaf(Shape::BigInt(&it), span));
                    self.arena.compound("rdiv", span, &parts, span)
                }
            },
        )
    }

    /// Takes the element after a term, which has a priority, as an infix or postfix operator.
    fn operator(
        &mut self,
        term: (Piece, u16),
        element: Element<'a>,
    ) -> Result<(Piece, u16), SyntaxError> {
        let span = element.span();
        let missing = || {
            let place = Span::at(term.0.extent.end);
            SyntaxError::new(span, NO_OPERATOR).with_fix(place, ",")
        };
        let Element::Name(name) = element else { return Err(missing()) };
        let uses = self.dialect.uses(&name.text);
        let is_infix = uses.postfix.is_none() || uses.infix.is_some() && self.operand_follows();
        let operator = if is_infix { uses.infix } else { uses.postfix }.ok_or_else(missing)?;
        let (left, priority) = self.reduce(term, operator.priority);
        if priority > operator.left {
            let message = format!("`{}` clashes with the operator before it", name.text);
            return Err(SyntaxError::new(span, message)
                .with_help("add parentheses, or end the clause before it with a period"));
        }
        if !is_infix {
            return Ok((self.arena.operation(&name.text, span, &[left]), operator.priority));
        }
        self.pending.push(Pending { name, operator, left: Some(left) });
        Ok((self.operand()?, 0))
    }

    /// Applies the pending operators that cannot take an operand of this priority.
    fn reduce(&mut self, (mut term, mut priority): (Piece, u16), next: u16) -> (Piece, u16) {
        while let Some(Pending { name, operator, left }) =
            self.pending.pop_if(|top| top.operator.right < next)
        {
            term = match left {
                Some(left) => self.arena.operation(&name.text, name.span, &[left, term]),
                None => self.arena.operation(&name.text, name.span, &[term]),
            };
            priority = operator.priority;
        }
        (term, priority)
    }
}
