//! The grammars and trees that are bundled with the library.

use std::path::Path;

use crate::{
    Error, Grammar, Options, Result,
    text::{Files, Source},
};

/// A bundled grammar, which the command calls `example:NAME`.
///
/// ```
/// use treefold::Example;
///
/// let example = Example::named("copy")?;
/// let grammar = example.grammar(&Default::default())?;
/// assert!(grammar.parser().recognize(example.sentence())?);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Example {
    name: &'static str,
    extension: &'static str,
    description: &'static str,
    sentence: &'static str,
    text: &'static str,
    trees: &'static str,
}

macro_rules! example {
    ($name:literal, $description:literal, $sentence:literal) => {
        example!(
            $name,
            "aut",
            $description,
            $sentence,
            include_str!(concat!("../../../trees/", $name, ".tree"))
        )
    };
    ($name:literal, $extension:literal, $description:literal, $sentence:literal, $trees:expr) => {
        Example {
            name: $name,
            extension: $extension,
            description: $description,
            sentence: $sentence,
            text: include_str!(concat!("../../../grammars/", $name, ".", $extension)),
            trees: $trees,
        }
    };
}

impl Example {
    /// Every example.
    pub const ALL: &[Self] = &[
        example!("thirds", "1-d: binary numbers that three divides", "10010"),
        example!("arithmetic", "2-d: sums and products, with weights", "x+y*x"),
        example!("3d", "3-d: the Earlham theory blog's first automaton", "abaaabbbecccc"),
        example!("balparen3d", "3-d: the blog's balanced brackets", "[[][]]"),
        example!("copy", "3-d: a string, twice", "abbabb"),
        example!("abcd", "3-d: a^n b^n c^n d^n", "aabbccdd"),
        example!(
            "swiss-german",
            "3-d: cross-serial dependencies",
            "das mer em Hans es huus hälfed aastriiche"
        ),
        example!("english", "3-d: a small tree-adjoining grammar", "who does Bob think Alice saw"),
        example!("triple-copy", "4-d: a string, three times, which no TAG can do", "abbabbabb"),
        example!("inversion", "scfg", "synchronous: phrases keep their order or swap", "a b c ||| C A B", ""),
    ];

    /// The example with this name. The error lists the names.
    pub fn named(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|example| example.name == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(Self::name).collect();
            Error::unknown_name(format!(
                "there is no example `{name}`; the examples are {}",
                names.join(", ")
            ))
        })
    }

    /// Its name, without `example:`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in a few words.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// A string of its language.
    pub fn sentence(&self) -> &'static str {
        self.sentence
    }

    /// The grammar's text, with comments.
    pub fn text(&self) -> &'static str {
        self.text
    }

    /// Threaded text of some trees that it accepts. Empty unless it is an automaton.
    pub fn trees(&self) -> &'static str {
        self.trees
    }

    /// Reads the grammar.
    pub fn grammar(&self, options: &Options) -> Result<Grammar> {
        let name = format!("example:{}", self.name);
        let options = Options {
            format: Some(options.format.map_or_else(|| self.extension.parse(), Ok)?),
            ..options.clone()
        };
        Grammar::read(Path::new(&name), &options, Files::holding(vec![Source::new(&name, self.text)]))
    }
}

impl Grammar {
    /// The bundled grammar with this name; see [`Example::ALL`].
    pub fn example(name: &str) -> Result<Self> {
        Example::named(name)?.grammar(&Options::default())
    }
}
