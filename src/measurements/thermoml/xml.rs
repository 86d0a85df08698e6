//! The few ways in which the elements of a ThermoML file are searched.

use quick_xml::events::Event;
use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{Error, Result};
use crate::table::{MAX_DEPTH, too_deep};

/// An element, named without its namespace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Element<'x>(pub Node<'x, 'x>);

impl<'x> Element<'x> {
    pub fn name(self) -> &'x str {
        self.0.tag_name().name()
    }

    /// The text directly inside it, trimmed.
    pub fn text(self) -> &'x str {
        self.0.text().unwrap_or_default().trim()
    }

    /// The byte of the file at which it starts.
    pub fn offset(self) -> usize {
        self.0.range().start
    }

    /// Its line. This counts from the top, so it is only for an error.
    pub fn line(self) -> usize {
        self.0.document().text_pos_at(self.offset()).row as usize
    }

    /// The children called `name`.
    pub fn all(self, name: &'static str) -> impl Iterator<Item = Self> + Clone {
        self.0
            .children()
            .map(Self)
            .filter(move |child| child.name() == name)
    }

    /// The first child called `name`.
    pub fn child(self, name: &'static str) -> Option<Self> {
        self.all(name).next()
    }

    /// The first element called `name`, at any depth below.
    pub fn find(self, name: &str) -> Option<Self> {
        self.0
            .descendants()
            .skip(1)
            .map(Self)
            .find(|each| each.name() == name)
    }

    /// The text of that element.
    pub fn text_of(self, name: &str) -> Option<&'x str> {
        self.find(name).map(Self::text)
    }
}

/// A document that is cut short is an error.
pub fn parse(text: &str) -> Result<Document<'_>> {
    check_depth(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text.trim_start_matches([' ', '\t']), options).map_err(|error| {
        Error::data(format!("the XML is not well formed: {error}"))
            .with_remedy("the file may be truncated or damaged; get a fresh copy")
    })
}

/// The parser calls itself for each level, which this keeps within the stack.
fn check_depth(text: &str) -> Result<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_usize);
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => return Err(too_deep("XML")),
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
}
