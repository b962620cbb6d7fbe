//! Reading a `Cargo.toml`, as far as its keys and its strings.
//!
//! A parser of all TOML would add five crates to each user's build. Cargo has read the file already, so this checks nothing.

use std::iter::Peekable;
use std::str::Chars;

/// A table, or a value in one. `[a] b = { c = "d" }` has the paths `a`, `a.b` and `a.b.c`, and the last has the text `d`.
pub(super) struct Setting {
    pub path: Vec<String>,
    /// None unless it is a string.
    pub text: Option<String>,
}

/// The settings of a manifest, in their order. What stands in an array is left out.
pub(super) fn settings(manifest: &str) -> Vec<Setting> {
    let mut reader: Reader<'_> = Reader {
        letters: manifest.trim_start_matches('\u{feff}').chars().peekable(),
        settings: Vec::new(),
    };
    let mut table: Vec<String> = Vec::new();
    while reader.peek().is_some() {
        if reader.takes('[') {
            reader.takes('[');
            table = reader.key();
            reader.letters.next();
            reader.takes(']');
            reader.settings.push(Setting {
                path: table.clone(),
                text: None,
            });
        } else {
            reader.assignment(&table);
        }
    }
    reader.settings
}

struct Reader<'m> {
    letters: Peekable<Chars<'m>>,
    settings: Vec<Setting>,
}

impl Reader<'_> {
    /// The next letter after any space and comments.
    fn peek(&mut self) -> Option<char> {
        loop {
            match *self.letters.peek()? {
                '#' => self.skip_until(|letter| letter == '\n'),
                letter if letter.is_whitespace() => _ = self.letters.next(),
                letter => return Some(letter),
            }
        }
    }

    fn takes(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.letters.next().is_some()
    }

    fn skip_until(&mut self, is_end: impl Fn(char) -> bool) {
        while self.letters.next_if(|&letter| !is_end(letter)).is_some() {}
    }

    /// The parts of a dotted key.
    fn key(&mut self) -> Vec<String> {
        let mut parts: Vec<String> = Vec::new();
        loop {
            parts.push(match self.peek() {
                Some(quote @ ('"' | '\'')) => self.string(quote),
                _ => {
                    let is_bare =
                        |letter: &char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
                    std::iter::from_fn(|| self.letters.next_if(is_bare)).collect()
                }
            });
            if !self.takes('.') {
                return parts;
            }
        }
    }

    /// Reads `key = value` in `table`. It takes at least one letter, whatever the text is.
    fn assignment(&mut self, table: &[String]) {
        let path: Vec<String> = [table, &self.key()].concat();
        self.letters.next();
        self.value(path);
    }

    fn value(&mut self, path: Vec<String>) {
        let own: usize = self.settings.len();
        self.settings.push(Setting {
            path: path.clone(),
            text: None,
        });
        match self.peek() {
            Some(quote @ ('"' | '\'')) => self.settings[own].text = Some(self.string(quote)),
            Some('{') => self.items('}', |reader| reader.assignment(&path)),
            Some('[') => {
                self.items(']', |reader| reader.value(Vec::new()));
                self.settings.truncate(own + 1);
            }
            _ => {
                self.letters.next();
                self.skip_until(|letter| matches!(letter, ',' | '}' | ']' | '#' | '\n'));
            }
        }
    }

    /// Reads from an opening bracket to its `end`.
    fn items(&mut self, end: char, item: impl Fn(&mut Self)) {
        self.letters.next();
        while !self.takes(end) && self.peek().is_some() {
            item(self);
            self.takes(',');
        }
    }

    /// A string in one or three of these quotes. An escape stands for the letter after its backslash.
    fn string(&mut self, quote: char) -> String {
        let opening: usize = self.quotes(quote, 3);
        let mut text: String = String::new();
        if opening == 2 {
            return text;
        }
        loop {
            // Up to two quotes may stand right before the three that close a string.
            let count: usize = self.quotes(quote, if opening == 3 { 5 } else { 1 });
            text.extend(std::iter::repeat_n(
                quote,
                count.checked_sub(opening).unwrap_or(count),
            ));
            if count >= opening {
                return text;
            }
            match self.letters.next() {
                Some('\\') if quote == '"' => text.extend(self.letters.next()),
                Some(letter) => text.push(letter),
                None => return text,
            }
        }
    }

    /// Takes at `most` so many quotes, and gives their number.
    fn quotes(&mut self, quote: char, most: usize) -> usize {
        std::iter::from_fn(|| self.letters.next_if_eq(&quote))
            .take(most)
            .count()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use toml::de::{DeTable, DeValue};

    const MANIFEST: &str = r##"
        # [not.a] table = "either"
        [package]   # comment
        name = "a#b"
        description = """two ""lines"
        [dependencies]
        tm = { package = "termatch" }"""""
        literal = 'C:\path\'
        raw = '''it's "x" '''
        empty = ""
        escaped = "a \"quoted\" ] word \\"
        date = 1979-05-27 07:32:00 # late
        nested = [ [1, "]"], { inner = "}", more = [] }, # comment ]
          'x', ]
        [ target . 'cfg(any(a = "b", c))' . "dev-dependencies" ]
        one.package="p"
        "two words" = { package = 'q', features = ["a"], optional = true, deep = {a.b = "c"} }
        three = {
          package = "r", # comment
        }
        [workspace]
        last = "end""##;

    fn strings(path: Vec<String>, value: &DeValue<'_>, all: &mut BTreeMap<Vec<String>, String>) {
        all.extend(value.as_str().map(|text| (path.clone(), text.to_owned())));
        for (key, inner) in value.as_table().into_iter().flatten() {
            strings(
                [&path[..], &[key.get_ref().to_string()]].concat(),
                inner.get_ref(),
                all,
            );
        }
    }

    #[test]
    fn the_strings_are_those_that_the_toml_crate_finds() {
        for manifest in [
            MANIFEST,
            &MANIFEST.replace("\n        [w", "\r\n[w"),
            include_str!("../../Cargo.toml"),
        ] {
            let mut expected = BTreeMap::new();
            strings(
                Vec::new(),
                &DeValue::Table(DeTable::parse(manifest).unwrap().into_inner()),
                &mut expected,
            );
            let settings = super::settings(manifest).into_iter();
            let found: BTreeMap<_, _> = settings
                .filter_map(|own| Some((own.path, own.text?)))
                .collect();
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn a_manifest_that_is_cut_short_is_read_as_far_as_it_goes() {
        for end in 0..MANIFEST.len() {
            let has_name = super::settings(&MANIFEST[..end])
                .iter()
                .any(|own| own.text.as_deref() == Some("a#b"));
            assert_eq!(has_name, MANIFEST[..end].contains("a#b"), "{end}");
        }
    }
}
