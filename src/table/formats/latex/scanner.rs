//! Reads LaTeX source one token or argument at a time, and counts its lines.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'t> {
    /// Without its backslash: a word such as `sigma`, or one other character such as `%`.
    Command(&'t str),
    Character(char),
}

#[derive(Clone, Debug)]
pub struct Scanner<'t> {
    pub rest: &'t str,
    /// The line on which the rest starts.
    pub line: usize,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, line: usize) -> Self {
        Self { rest: text, line }
    }

    /// Passes over `length` bytes, and returns them.
    pub fn advance(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|byte| *byte == b'\n').count();
        self.rest = rest;
        taken
    }

    /// The source that was read since the rest was `earlier`.
    pub fn since(&self, earlier: &'t str) -> &'t str {
        &earlier[..earlier.len() - self.rest.len()]
    }

    pub fn token(&mut self) -> Option<Token<'t>> {
        let first = self.rest.chars().next()?;
        self.advance(first.len_utf8());
        if first != '\\' {
            return Some(Token::Character(first));
        }
        let letters = self
            .rest
            .bytes()
            .take_while(u8::is_ascii_alphabetic)
            .count();
        let other = self.rest.chars().next().map_or(0, char::len_utf8);
        Some(Token::Command(self.advance(letters.max(other))))
    }

    pub fn skip_spaces(&mut self) {
        self.advance(self.rest.len() - self.rest.trim_start().len());
    }

    /// Passes over `expected`, if that comes next.
    pub fn take(&mut self, expected: char) -> bool {
        let is_next = self.rest.starts_with(expected);
        if is_next {
            self.advance(expected.len_utf8());
        }
        is_next
    }

    /// The inside of the next `{…}`, or else the next token. One that is never closed runs to the end.
    pub fn argument(&mut self) -> &'t str {
        self.skip_spaces();
        if self.take('{') {
            return self.until('}');
        }
        let start = self.rest;
        self.token();
        self.since(start)
    }

    /// The inside of `[…]`, if that comes next.
    pub fn option(&mut self) -> Option<&'t str> {
        let is_next = self.rest.trim_start_matches(' ').starts_with('[');
        is_next.then(|| {
            self.skip_spaces();
            self.take('[');
            self.until(']')
        })
    }

    /// The source up to the first `end` outside any braces, which is passed over too.
    pub fn until(&mut self, end: char) -> &'t str {
        let (start, mut depth) = (self.rest, 0_usize);
        while let Some(token) = self.token() {
            match token {
                Token::Character(c) if c == end && depth == 0 => {
                    let taken = self.since(start);
                    return &taken[..taken.len() - end.len_utf8()];
                }
                Token::Character('{') => depth += 1,
                Token::Character('}') => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        start
    }

    /// Passes over a star, and `count` arguments with any options around them.
    pub fn skip_arguments(&mut self, count: usize) {
        self.take('*');
        for _ in 0..count {
            while self.option().is_some() {}
            self.argument();
        }
    }

    /// Passes over what follows `\iffalse`, which is not printed.
    pub fn skip_false_branch(&mut self) {
        while !matches!(self.token(), None | Some(Token::Command("fi" | "else"))) {}
    }

    /// The body of the environment `name`, which has just begun, and whether it is closed.
    pub fn environment(&mut self, name: &str) -> (&'t str, bool) {
        let (start, mut depth) = (self.rest, 0_usize);
        loop {
            let body = self.since(start);
            match self.token() {
                None => return (start, false),
                Some(Token::Command("begin")) if self.argument() == name => depth += 1,
                Some(Token::Command("end")) if self.argument() == name => match depth {
                    0 => return (body, true),
                    _ => depth -= 1,
                },
                Some(_) => {}
            }
        }
    }
}

/// `line` up to the `%` that opens a comment.
pub fn without_comment(line: &str) -> &str {
    let mut scanner = Scanner::new(line, 1);
    loop {
        let before = scanner.since(line);
        if matches!(scanner.token(), None | Some(Token::Character('%'))) {
            return before;
        }
    }
}
