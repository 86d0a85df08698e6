//! A document as one HTML page that needs no other file, for the screen and for paper.

use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use super::document::{Block, ColumnTitle, Document, Fact, ShownTable, Tone, Verdict};
use super::inline::{InlinePiece, pieces};
use crate::text::{printable, shortened};

const STYLE: &str = include_str!("report.css");

/// How many characters of a table fit across an A4 page, in its ordinary type.
const CHARACTERS_ACROSS: usize = 100;
/// The space between two columns, in characters.
const COLUMN_GAP: usize = 2;
/// A longer word, such as a path, may be broken anywhere rather than widen its table.
const LONGEST_WHOLE_WORD: usize = 28;

/// The verdict and the title stand at the foot of each page, in one line beside the page number.
const LONGEST_RUNNING_TITLE: usize = 100;

/// `svgs` holds the drawing of each figure, in order.
pub fn render(document: &Document, svgs: &[String]) -> String {
    let title = document.user_title.as_ref().unwrap_or(&document.title);
    format!(
        "{}\n{}\n</body>\n</html>\n",
        head(title, document.verdict.as_ref()),
        body(document, svgs)
    )
}

/// The same as a part of another page, such as a notebook, whose own style it leaves alone.
pub fn fragment(document: &Document, svgs: &[String]) -> String {
    let for_screen = STYLE.split("@page").next().unwrap_or_default();
    let nested = for_screen
        .replace(":root {", "& {")
        .replace("\nbody {", "\n& {");
    let body = body(document, svgs);
    // Jupyter has rules for lists and tables, which the doubled class outweighs.
    let style = format!(".tensio.tensio {{\ndt, dd {{ width: auto; float: none; }}\n{nested}}}");
    format!("<div class=\"tensio\">\n<style>{style}</style>\n{body}\n</div>\n")
}

fn body(document: &Document, svgs: &[String]) -> String {
    let title = document.user_title.as_ref().unwrap_or(&document.title);
    let mut parts = vec![element("h1", title)];
    if document.user_title.is_some() {
        parts.push(styled("p", "subtitle", &document.title));
    }
    parts.extend(document.verdict.as_ref().map(verdict));
    if !document.meta.is_empty() {
        parts.push(facts(&document.meta));
    }
    parts.extend(document.warnings.iter().map(|text| warning(text)));
    let mut svgs = svgs.iter();
    for block in &document.blocks {
        parts.push(match block {
            Block::Heading(text) => element("h2", text),
            Block::Subheading(text) => element("h3", text),
            Block::Paragraph(text) => element("p", text),
            Block::Note(text) => styled("p", "note", text),
            Block::Bullets(items) => bullets(items),
            Block::Facts(pairs) => facts(pairs),
            Block::Code(text) => code(text),
            Block::Table(content) => table(content),
            Block::Figure(content) => {
                figure(svgs.next().map_or("", String::as_str), &content.caption)
            }
        });
    }
    parts.push(ending(document));
    let class = if document.is_record {
        " class=\"record\""
    } else {
        ""
    };
    format!("<article{class}>\n{}\n</article>", parts.join("\n"))
}

/// Text that stays text in HTML and XML, in an attribute too.
pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", prose(text))
}

fn styled(tag: &str, class: &str, text: &str) -> String {
    format!("<{tag} class=\"{class}\">{}</{tag}>", prose(text))
}

/// A sentence, with what stood between backticks set as code.
fn prose(text: &str) -> String {
    let mut html = String::new();
    for piece in pieces(text) {
        html += &match piece {
            InlinePiece::Plain(plain) => escape(plain),
            InlinePiece::Code(code) => format!("<code>{}</code>", escape(code)),
        };
    }
    html
}

/// The signature lines, and a mark that shows a reader that no page is missing.
fn ending(document: &Document) -> String {
    let signatures = match document.signatures.is_empty() {
        true => String::new(),
        false => table(&document.signature_table()) + "\n",
    };
    format!("<footer>\n{signatures}<p class=\"end\">End of report</p>\n</footer>")
}

fn head(title: &str, verdict: Option<&Verdict>) -> String {
    let title = title.replace('`', "");
    let word = verdict.map_or(String::new(), |verdict| format!("{} · ", verdict.word()));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{STYLE}\
         @page {{ @bottom-left {{ content: \"{}\"; }} }}\n</style>\n</head>\n<body>",
        escape(&title),
        css_string(&(word + &shortened(&title, LONGEST_RUNNING_TITLE)))
    )
}

/// Text that stays text between quotes in a stylesheet.
fn css_string(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        match c.is_alphanumeric() || c == ' ' {
            true => escaped.push(c),
            false => escaped += &format!("\\{:x} ", u32::from(c)),
        }
    }
    escaped
}

fn verdict(verdict: &Verdict) -> String {
    let class = if verdict.passed { "passed" } else { "failed" };
    let (word, summary) = (verdict.word(), prose(&verdict.summary));
    format!("<p class=\"verdict {class}\"><strong>{word}</strong>: {summary}</p>")
}

fn warning(text: &str) -> String {
    format!(
        "<p class=\"warning\"><strong>Warning</strong>: {}</p>",
        prose(text)
    )
}

fn bullets(items: &[String]) -> String {
    let items: String = items
        .iter()
        .map(|item| element("li", item) + "\n")
        .collect();
    format!("<ul>\n{items}</ul>")
}

fn facts(facts: &[Fact]) -> String {
    let mut html = String::from("<dl>\n");
    for fact in facts {
        let value = mathematics(&fact.equations).unwrap_or_else(|| prose(&fact.text));
        html += &format!("{}<dd>{value}</dd>\n", element("dt", &fact.label));
    }
    html + "</dl>"
}

/// The equations as MathML, which a browser sets by itself. `None` if there are none to set.
fn mathematics(equations: &[String]) -> Option<String> {
    let mut html = String::new();
    let storage = Storage::new();
    for latex in equations {
        let events: Result<Vec<_>, _> = Parser::new(latex, &storage).collect();
        let events = events.ok()?.into_iter().map(Ok::<_, std::fmt::Error>);
        push_mathml(&mut html, events, RenderConfig::default()).ok()?;
    }
    (!html.is_empty()).then_some(html)
}

fn code(text: &str) -> String {
    let lines: Vec<String> = text.lines().map(escape).collect();
    format!("<pre>{}</pre>", lines.join("\n"))
}

fn figure(svg: &str, caption: &str) -> String {
    format!(
        "<figure>\n{svg}{}\n</figure>",
        element("figcaption", caption)
    )
}

fn table(content: &ShownTable) -> String {
    let mut html = match percent_to_fit(content) {
        Some(percent) => format!("<div class=\"table\" style=\"--fit: {percent}%\">"),
        None => "<div class=\"table\">".to_owned(),
    };
    html += "<table>\n<thead><tr>";
    for column in &content.columns {
        html += &cell("th", column, &column.title, Tone::Plain);
    }
    html += "</tr></thead>\n<tbody>\n";
    for row in &content.rows {
        html += "<tr>";
        for (column, content) in content.columns.iter().zip(row) {
            html += &cell("td", column, &content.text, content.tone);
        }
        html += "</tr>\n";
    }
    html + "</tbody>\n</table></div>"
}

/// The size of type at which a table fits the paper, if its ordinary size is too large. Paper
/// cannot be scrolled, so the last columns would be lost.
fn percent_to_fit(content: &ShownTable) -> Option<usize> {
    let columns = 0..content.columns.len();
    let width: usize = columns
        .map(|column| content.longest_word(column).min(LONGEST_WHOLE_WORD) + COLUMN_GAP)
        .sum();
    (width > CHARACTERS_ACROSS).then(|| 100 * CHARACTERS_ACROSS / width)
}

fn cell(tag: &str, column: &ColumnTitle, text: &str, tone: Tone) -> String {
    let has_long_word = text
        .split(' ')
        .any(|word| word.chars().count() > LONGEST_WHOLE_WORD);
    let classes = [
        column.is_numeric().then_some("number"),
        has_long_word.then_some("long"),
        match tone {
            Tone::Plain => None,
            Tone::Good => Some("good"),
            Tone::Bad => Some("bad"),
            Tone::Muted => Some("muted"),
        },
    ];
    let classes: Vec<&str> = classes.into_iter().flatten().collect();
    match classes.is_empty() {
        true => element(tag, text),
        false => styled(tag, &classes.join(" "), text),
    }
}
