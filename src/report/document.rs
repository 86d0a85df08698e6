//! What a report says, apart from how it looks.
//!
//! Every string is plain text, never markup: each renderer escapes all of it. There are two
//! exceptions. Words between backticks are set as code, and an equation is LaTeX of our own making.

use unicode_width::UnicodeWidthStr;

use super::figure::Figure;

#[derive(Clone, Debug, Default)]
pub struct Document {
    /// What was done, as in "Validation against water".
    pub title: String,
    /// From `--title`. It stands above the other.
    pub user_title: Option<String>,
    /// Absent where the command only describes.
    pub verdict: Option<Verdict>,
    /// The lines of the heading, from `--meta`.
    pub meta: Vec<Fact>,
    pub warnings: Vec<String>,
    /// A record is short enough to be signed on one page. It gives no advice, and prints one plot.
    pub is_record: bool,
    pub blocks: Vec<Block>,
    /// The role of each person who is to sign it.
    pub signatures: Vec<String>,
    /// The test cases of the JUnit rendering.
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub passed: bool,
    pub summary: String,
}

impl Verdict {
    pub fn word(&self) -> &'static str {
        if self.passed { "PASS" } else { "FAIL" }
    }
}

#[derive(Clone, Debug)]
pub enum Block {
    Heading(String),
    Subheading(String),
    Paragraph(String),
    Bullets(Vec<String>),
    /// Small print, such as the definition of a term.
    Note(String),
    Facts(Vec<Fact>),
    /// Text to be copied as it is, and so never wrapped.
    Code(String),
    Table(ShownTable),
    Figure(Box<Figure>),
}

/// A label and its value.
#[derive(Clone, Debug)]
pub struct Fact {
    pub label: String,
    pub text: String,
    /// The same in LaTeX, for the formats that can set mathematics.
    pub equations: Vec<String>,
}

impl<Label: Into<String>, Text: Into<String>> From<(Label, Text)> for Fact {
    fn from((label, text): (Label, Text)) -> Self {
        Self {
            label: label.into(),
            text: text.into(),
            equations: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct ShownTable {
    pub columns: Vec<ColumnTitle>,
    pub rows: Vec<Vec<ShownCell>>,
}

#[derive(Clone, Debug)]
pub struct ColumnTitle {
    pub title: String,
    pub content: ContentKind,
}

/// What a column holds, which decides how it is aligned and where its lines may break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContentKind {
    Text,
    /// Ids, which a reader may search for or copy.
    Name,
    Number,
}

impl ColumnTitle {
    pub fn is_numeric(&self) -> bool {
        self.content == ContentKind::Number
    }
}

#[derive(Clone, Debug, Default)]
pub struct ShownCell {
    pub text: String,
    pub tone: Tone,
}

/// Colour only ever repeats what the text says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Good,
    Bad,
    Muted,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub suite: String,
    pub name: String,
    pub result: CaseResult,
}

#[derive(Clone, Debug)]
pub enum CaseResult {
    Passed,
    /// One line for each thing that is wrong.
    Failed(Vec<String>),
    Skipped(String),
}

impl Document {
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    pub fn verdict(&mut self, passed: bool, summary: impl Into<String>) {
        self.verdict = Some(Verdict {
            passed,
            summary: summary.into(),
        });
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub fn subheading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Subheading(text.into()));
    }

    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Note(text.into()));
    }

    /// Adds a list, unless it is empty.
    pub fn bullets(&mut self, items: impl IntoIterator<Item = impl Into<String>>) {
        let items: Vec<String> = items.into_iter().map(Into::into).collect();
        if !items.is_empty() {
            self.blocks.push(Block::Bullets(items));
        }
    }

    /// Adds facts, unless there are none.
    pub fn facts(&mut self, facts: impl IntoIterator<Item = impl Into<Fact>>) {
        let facts: Vec<Fact> = facts.into_iter().map(Into::into).collect();
        if !facts.is_empty() {
            self.blocks.push(Block::Facts(facts));
        }
    }

    pub fn code(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Code(text.into()));
    }

    pub fn table(&mut self, table: ShownTable) {
        self.blocks.push(Block::Table(table));
    }

    pub fn figure(&mut self, figure: Figure) {
        self.blocks.push(Block::Figure(Box::new(figure)));
    }

    /// Changes its sentences, but not its tables or its code.
    pub fn reword(&mut self, change: impl Fn(&str) -> String) {
        let mut texts = Vec::from_iter(self.verdict.iter_mut().map(|verdict| &mut verdict.summary));
        for block in &mut self.blocks {
            match block {
                Block::Paragraph(text) | Block::Note(text) => texts.push(text),
                Block::Bullets(items) => texts.extend(items),
                _ => {}
            }
        }
        texts.into_iter().for_each(|text| *text = change(text));
    }

    /// A row for each role, with empty cells to be filled in by hand.
    pub fn signature_table(&self) -> ShownTable {
        ShownTable::over(&self.signatures)
            .text("Role", |role| role.as_str())
            .text("Name", |_| "")
            .text("Date", |_| "")
            .text("Signature", |_| "")
            .build()
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Figure(figure) => Some(&**figure),
            _ => None,
        })
    }

    /// The file stem of each figure: its name made safe, and unique.
    pub fn figure_stems(&self) -> Vec<String> {
        /// File systems limit the length of a name. The end of it is what tells figures apart.
        const LONGEST_STEM: usize = 80;
        let mut stems: Vec<String> = Vec::new();
        for figure in self.figures() {
            let words = figure.name.split(|c: char| !c.is_ascii_alphanumeric());
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
            let mut stem = words.join("-").to_lowercase();
            stem.drain(..stem.len().saturating_sub(LONGEST_STEM));
            while stem.is_empty() || stems.contains(&stem) {
                stem.push_str(&format!("-{}", stems.len() + 1));
            }
            stems.push(stem);
        }
        stems
    }
}

impl ShownTable {
    /// The width of the longest word in a column, its title included, in columns of a terminal.
    pub fn longest_word(&self, column: usize) -> usize {
        let cells = self.rows.iter().map(|row| &row[column].text);
        let texts = cells.chain([&self.columns[column].title]);
        let words = texts.flat_map(|text| text.split(' '));
        words.map(UnicodeWidthStr::width).max().unwrap_or(0)
    }

    /// Removes each column in which no row has any text.
    pub fn drop_empty_columns(&mut self) {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column].text.is_empty()) {
                self.columns.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
    }
}

impl ShownCell {
    pub fn toned(text: impl Into<String>, tone: Tone) -> Self {
        Self {
            text: text.into(),
            tone,
        }
    }

    /// "pass" or "FAIL".
    pub fn verdict(passed: bool) -> Self {
        match passed {
            true => Self::toned("pass", Tone::Good),
            false => Self::toned("FAIL", Tone::Bad),
        }
    }
}

impl<T: Into<String>> From<T> for ShownCell {
    fn from(text: T) -> Self {
        Self::toned(text, Tone::Plain)
    }
}
