//! Paths as a report may hold them. An absolute one would give away a user's name and folders.

use std::path::{MAIN_SEPARATOR, Path};

const QUOTES: [char; 3] = ['"', '\'', '`'];
const SEPARATORS: [char; 2] = ['/', '\\'];

/// The name of a file in a report.
pub fn report_name(path: &Path) -> String {
    match path.file_name().filter(|_| path.is_absolute()) {
        Some(name) => name.to_string_lossy().into_owned(),
        None => path.display().to_string(),
    }
}

/// An argument of a command that a report suggests. A path inside the current folder still works.
pub fn argument_in_report(argument: &str) -> String {
    let path = Path::new(argument);
    let here = std::env::current_dir().unwrap_or_default();
    match path.strip_prefix(&here) {
        _ if !path.is_absolute() => without_folders(argument),
        // From the root, the way to a file is its whole path.
        Ok(inside) if here.parent().is_some() => format!(".{MAIN_SEPARATOR}{}", inside.display()),
        _ => report_name(path),
    }
}

/// Another program's text, such as a traceback, with only the last name of each absolute path.
pub fn without_folders(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        match folders_at_start(rest, kept.chars().next_back()) {
            Some(length) => rest = &rest[length..],
            None => {
                kept.push(next);
                rest = &rest[next.len_utf8()..];
            }
        }
    }
    kept
}

/// The length of the folders of an absolute path, if `text` starts with one.
fn folders_at_start(text: &str, before: Option<char>) -> Option<usize> {
    // After anything else, a slash is part of a unit, a fraction or a relative path.
    let starts_word = |c: char| c.is_whitespace() || QUOTES.contains(&c) || "=([{,;:<".contains(c);
    if !before.is_none_or(starts_word) {
        return None;
    }
    let root = match text.as_bytes() {
        [b'f', b'i', b'l', b'e', b':', b'/', ..] => "file:/".len(),
        [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => "C:/".len(),
        [b'/', next, ..] if !b"/ ".contains(next) => 1,
        _ => return None,
    };
    // Only a path in quotes can be told from the words after it if it has spaces.
    let quote = before.filter(|c| QUOTES.contains(c));
    let is_end = |c: char| match quote {
        Some(quote) => c == quote || c == '\n',
        None => c.is_whitespace() || QUOTES.contains(&c) || "()*,".contains(c),
    };
    let path = text[root..].split(is_end).next()?;
    let last = path.trim_end_matches(SEPARATORS).rfind(SEPARATORS)?;
    Some(root + last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_folders_of_absolute_paths_go() {
        for (text, expected) in [
            (r#"File "/home/a b/x.py", line 3"#, r#"File "x.py", line 3"#),
            ("sh: /opt/lab/run.sh: line 1", "sh: run.sh: line 1"),
            (
                "--table=/srv/data/t.csv (/usr/lib/m.so)",
                "--table=t.csv (m.so)",
            ),
            (r"at C:\Users\a\x.f90:7", "at x.f90:7"),
            ("at file:///home/a/x.mjs:2", "at x.mjs:2"),
            ("sys.path.append('/home/a/lib/')", "sys.path.append('lib/')"),
        ] {
            assert_eq!(without_folders(text), expected);
        }
        for text in [
            "N/m, ./a/b, a/b/c and https://example.org/a/b",
            "(Tc - T) /Tc*(1/2) / 3 // 4",
        ] {
            assert_eq!(without_folders(text), text);
        }
    }
}
