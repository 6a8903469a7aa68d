//! The syntax of categories, as NLTK's `FeatStructReader` has it.

use super::term::FeatureTerm;
use crate::features::{CATEGORY, FALSE, LENGTH, NameId, Names, SLASH, TRUE};

/// Structures nest at most this deep, as in NLTK.
const MOST_NESTED: usize = 100;

/// What was read, or a slice of the file and what is wrong there.
pub(super) type ScanResult<'s, T> = Result<T, (&'s str, String)>;

pub(super) struct CategoryScanner<'s, 'n> {
    pub rest: &'s str,
    names: &'n mut Names,
    /// The numbers that the present category has given to its structures.
    numbers: Vec<&'s str>,
    depth: usize,
}

fn is_word_character(character: char) -> bool {
    // Marks count too, for scripts such as Devanagari.
    character.is_ascii_alphanumeric()
        || character == '_'
        || !character.is_ascii() && !character.is_whitespace() && !"→‘’“”".contains(character)
}

fn is_symbol(text: &str) -> bool {
    text.chars().all(is_word_character) && text.starts_with(|first: char| !first.is_ascii_digit())
}

impl<'s, 'n> CategoryScanner<'s, 'n> {
    pub fn new(text: &'s str, names: &'n mut Names) -> Self {
        Self { rest: text, names, numbers: Vec::new(), depth: 0 }
    }

    /// Passes white space within a line. A backslash joins the next line to it.
    pub fn skip_blanks(&mut self) {
        let blank = |character: char| character != '\n' && character.is_whitespace();
        self.rest = self.rest.trim_start_matches(blank);
        while let Some(after) = self.rest.strip_prefix('\\').map(|after| after.trim_start_matches(blank))
            && let Some(next_line) = after.strip_prefix('\n')
        {
            self.rest = next_line.trim_start_matches(blank);
        }
    }

    pub fn takes(&mut self, mark: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(mark).inspect(|after| self.rest = after).is_some()
    }

    fn take(&mut self, length: usize) -> &'s str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'s str {
        self.take(self.rest.find(|character| !test(character)).unwrap_or(self.rest.len()))
    }

    pub fn since(&self, start: &'s str) -> &'s str {
        &start[..start.len() - self.rest.len()]
    }

    pub fn expected<T>(&self, what: &str) -> ScanResult<'s, T> {
        let next = self.rest.chars().next().filter(|&next| next != '\n');
        let at = &self.rest[..next.map_or(0, char::len_utf8)];
        let found = if at.is_empty() { "the end of the line".to_owned() } else { format!("`{at}`") };
        Err((at, format!("expected {what}, but found {found}")))
    }

    /// `NP`, `NP[NUM=?n]` or `S[+INV]/NP`.
    pub fn category(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        self.numbers.clear();
        self.depth = 0;
        self.skip_blanks();
        let start = self.rest;
        let category = self.structure()?;
        match category.features().iter().find(|&&(name, _)| name == CATEGORY) {
            Some(_) => Ok(category),
            None => Err((
                self.since(start),
                "a category needs a name before its features, as in `NP[NUM=sg]`".to_owned(),
            )),
        }
    }

    /// `(1)`, if that is next.
    fn number(&mut self) -> Option<&'s str> {
        let inside = self.rest.strip_prefix('(')?;
        let digits = inside.bytes().take_while(u8::is_ascii_digit).count();
        let after = inside[digits..].strip_prefix(')').filter(|_| digits > 0)?;
        self.rest = after;
        Some(&inside[..digits])
    }

    /// A category's name or a variable, which may be empty. It ends before an arrow.
    fn prefix(&mut self) -> &'s str {
        let start = self.rest;
        self.rest = start.strip_prefix('?').unwrap_or(start);
        self.take_while(is_word_character);
        while self.rest.starts_with('-') && !self.rest.starts_with("->") {
            self.take(1);
            self.take_while(is_word_character);
        }
        self.since(start)
    }

    fn structure(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        self.depth += 1;
        if self.depth > MOST_NESTED {
            return Err((&self.rest[..0], format!("structures nest more than {MOST_NESTED} deep here")));
        }
        let number = self.number();
        if let Some(number) = number {
            if self.numbers.contains(&number) {
                return Err((number, format!("this category already has a structure ({number})")));
            }
            self.numbers.push(number);
            self.skip_blanks();
        }
        let mut features = Vec::new();
        match self.prefix() {
            "" if !self.rest.starts_with('[') => return self.expected("a category"),
            "" => {}
            variable if variable.starts_with('?') => {
                features.push((CATEGORY, FeatureTerm::Variable(variable)))
            }
            name => features.push((CATEGORY, FeatureTerm::Atom(self.names.add(name)))),
        }
        if self.rest.starts_with('[') {
            self.take(1);
            self.bracket(&mut features)?;
        }
        let is_list = features.iter().any(|&(name, _)| name == LENGTH);
        if !is_list && features.iter().all(|&(name, _)| name != SLASH) {
            // A category without a slash lacks nothing, so it does not unify with one that has one.
            let slash = if self.takes("/") { self.slash()? } else { FeatureTerm::Atom(FALSE) };
            features.push((SLASH, slash));
        }
        features.sort_by_key(|&(name, _)| name);
        self.depth -= 1;
        Ok(FeatureTerm::Record(number, features))
    }

    fn slash(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        self.skip_blanks();
        self.structure()
    }

    /// What follows `[`: features, or the members of a list.
    fn bracket(&mut self, features: &mut Vec<(NameId, FeatureTerm<'s>)>) -> ScanResult<'s, ()> {
        let is_list = features.is_empty() && !self.starts_features();
        while !self.takes("]") {
            let start = self.rest;
            let feature = match is_list {
                true => (self.names.add(&features.len().to_string()), self.reference_or(Self::value)?),
                false => self.feature()?,
            };
            if !is_list && features.iter().any(|&(name, _)| name == feature.0) {
                return Err((self.since(start), format!("`{}` is given twice", self.names.text(feature.0))));
            }
            features.push(feature);
            if !self.takes(",") && !self.rest.starts_with(']') {
                return self.expected("`,` or `]`");
            }
        }
        if is_list {
            features.push((LENGTH, FeatureTerm::Atom(self.names.add(&features.len().to_string()))));
        }
        Ok(())
    }

    fn starts_features(&mut self) -> bool {
        self.skip_blanks();
        let start = self.rest;
        let is_signed = self.takes("+") || self.takes("-");
        let name = self.feature_name();
        let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
        let starts =
            if is_signed { !is_number } else { !name.is_empty() && (self.takes("=") || self.takes("->")) };
        self.rest = start;
        starts || start.starts_with(']')
    }

    fn feature_name(&mut self) -> &'s str {
        self.take_while(|c| {
            !c.is_whitespace()
                && !matches!(c, '(' | ')' | '<' | '>' | '"' | '\'' | '-' | '=' | '[' | ']' | ',')
        })
    }

    fn feature(&mut self) -> ScanResult<'s, (NameId, FeatureTerm<'s>)> {
        let sign = [("+", TRUE), ("-", FALSE)].into_iter().find(|(sign, _)| self.rest.starts_with(sign));
        self.take(usize::from(sign.is_some()));
        let written = self.feature_name();
        let name = match written {
            "" => return self.expected("a feature or `]`"),
            "*type*" => CATEGORY,
            "*slash*" => SLASH,
            _ => self.names.add(written),
        };
        if let Some((_, value)) = sign {
            return Ok((name, FeatureTerm::Atom(value)));
        }
        let value = self.reference_or(|scanner| match scanner.takes("=") {
            true if name == SLASH && !scanner.rest.starts_with("False") => scanner.slash(),
            true => scanner.value(),
            false if written.parse::<f64>().is_ok() => {
                Err((written, "a feature grammar keeps its weights in a file of their own".to_owned()))
            }
            false => {
                Err((written, format!("`{written}` needs a value, as in `{written}=x` or `+{written}`")))
            }
        })?;
        Ok((name, value))
    }

    fn reference_or(
        &mut self,
        other: impl FnOnce(&mut Self) -> ScanResult<'s, FeatureTerm<'s>>,
    ) -> ScanResult<'s, FeatureTerm<'s>> {
        if !self.takes("->") {
            return other(self);
        }
        self.skip_blanks();
        match self.number() {
            Some(number) if self.numbers.contains(&number) => Ok(FeatureTerm::Reference(number)),
            Some(number) => {
                Err((number, format!("no structure before this one in its category is marked ({number})")))
            }
            None => self.expected("a number in brackets, as in `->(1)`"),
        }
    }

    fn value(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        self.skip_blanks();
        let start = self.rest;
        if self.number().is_some() {
            self.skip_blanks();
        }
        self.prefix();
        let is_structure = self.rest.starts_with('[');
        self.rest = start;
        if is_structure {
            return self.structure();
        }
        let unprefixed =
            start.strip_prefix(['u', 'U', 'r', 'R']).filter(|after| after.starts_with(['\'', '"']));
        match start.chars().next() {
            _ if unprefixed.is_some() => {
                self.take(1);
                self.string()
            }
            Some('\'' | '"') => self.string(),
            Some('?') => Ok(FeatureTerm::Variable(self.prefix())),
            Some('<') => self.lambda_term(),
            Some('(' | '{') => self.collection(),
            _ => self.bare_value(),
        }
    }

    fn bare_value(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        let text =
            self.take_while(|character| is_word_character(character) || matches!(character, '-' | '.' | '+'));
        Ok(FeatureTerm::Atom(match (text, text.parse::<i128>()) {
            ("", _) => return self.expected("a value"),
            ("True", _) => TRUE,
            ("False", _) => FALSE,
            (_, Ok(integer)) => self.names.add(&integer.to_string()),
            _ if is_symbol(text) => self.names.add(text),
            _ => return Err((text, format!("this value needs quotes: '{text}'"))),
        }))
    }

    /// What is between the quotes that come next. `escapes` lets a backslash hide a quote.
    pub fn quoted(&mut self, escapes: bool) -> ScanResult<'s, &'s str> {
        let quote = self.take(1);
        let mut is_escaped = false;
        for (at, character) in self.rest.char_indices().take_while(|&(_, character)| character != '\n') {
            if !is_escaped && quote.starts_with(character) {
                return Ok(&self.take(at + 1)[..at]);
            }
            is_escaped = escapes && !is_escaped && character == '\\';
        }
        Err((quote, "this quote is not closed on its line".to_owned()))
    }

    /// `'sg'` is `sg`, but `'3'` is not `3`, so a string keeps its quotes unless it is a symbol.
    fn string(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        let text = self.quoted(true)?.replace("\\'", "'").replace("\\\"", "\"");
        let is_bare = is_symbol(&text) && !["None", "True", "False"].contains(&&*text);
        Ok(FeatureTerm::Atom(self.names.add(&if is_bare {
            text
        } else {
            format!("'{}'", text.replace('\'', "\\'"))
        })))
    }

    /// It ends at the first `>` that is not that of an arrow.
    fn lambda_term(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        let line = self.rest.bytes().take_while(|&byte| byte != b'\n');
        let end = line.enumerate().position(|(at, byte)| byte == b'>' && !self.rest[..at].ends_with('-'));
        match end {
            Some(end) => Ok(FeatureTerm::LeftOut(self.take(end + 1))),
            None => Err((&self.rest[..1], "this `<` is not closed on its line".to_owned())),
        }
    }

    /// A tuple or a set. One of constants is an atom; one that is built from variables is left out.
    fn collection(&mut self) -> ScanResult<'s, FeatureTerm<'s>> {
        let start = self.rest;
        let mut members = vec![String::new()];
        let mut is_constant = true;
        let mut depth = 0usize;
        loop {
            self.skip_blanks();
            let before = self.rest;
            match self.rest.chars().next() {
                None | Some('\n') => {
                    return Err((&start[..1], "this bracket is not closed on its line".to_owned()));
                }
                Some('\'' | '"') => {
                    let FeatureTerm::Atom(atom) = self.string()? else { continue };
                    members.last_mut().expect("there is always one").push_str(self.names.text(atom));
                    continue;
                }
                Some('<') => is_constant &= self.lambda_term().map(|_| false)?,
                Some(character) => _ = self.take(character.len_utf8()),
            }
            let piece = self.since(before);
            is_constant &= !matches!(piece, "?" | "+" | "[");
            depth += usize::from(matches!(piece, "(" | "{"));
            depth -= usize::from(matches!(piece, ")" | "}"));
            match (depth, piece) {
                (0, _) => break,
                (1, "(" | "{" | "/") => {}
                (1, ",") => members.push(String::new()),
                _ => members.last_mut().expect("there is always one").push_str(piece),
            }
        }
        if !is_constant {
            return Ok(FeatureTerm::LeftOut(self.since(start)));
        }
        members.retain(|member| !member.is_empty());
        if start.starts_with('{') {
            members.sort_unstable();
            members.dedup();
        }
        let close = if start.starts_with('{') { '}' } else { ')' };
        Ok(FeatureTerm::Atom(self.names.add(&format!("{}{}{close}", &start[..1], members.join(",")))))
    }
}
