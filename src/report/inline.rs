//! The one kind of markup in a sentence: a name, a flag or a command between backticks.

#[derive(Debug, PartialEq, Eq)]
pub enum InlinePiece<'a> {
    Plain(&'a str),
    Code(&'a str),
}

/// Cuts `text` at its backticks. If they do not pair up, they are somebody's text, and stay.
pub fn pieces(text: &str) -> Vec<InlinePiece<'_>> {
    let parts: Vec<&str> = text.split('`').collect();
    if parts.len().is_multiple_of(2) {
        return vec![InlinePiece::Plain(text)];
    }
    let mut pieces = Vec::new();
    for (index, part) in parts.into_iter().enumerate() {
        match index.is_multiple_of(2) {
            true => pieces.push(InlinePiece::Plain(part)),
            // Empty code would be invisible.
            false if part.trim().is_empty() => pieces.push(InlinePiece::Plain("“”")),
            false => pieces.push(InlinePiece::Code(part)),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_paired_backticks_mark_code() {
        let paired = [
            InlinePiece::Plain("use "),
            InlinePiece::Code("water"),
            InlinePiece::Plain("."),
        ];
        assert_eq!(pieces("use `water`."), paired);
        assert_eq!(pieces("O`Neil"), [InlinePiece::Plain("O`Neil")]);
    }
}
