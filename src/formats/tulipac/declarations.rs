//! The declarations of one file. Names are resolved later, when all files are known.
//!
//! ```text
//! tree t: S { NP! [num=?n] V+ [num=?n] }      a tree; ?n is one variable throughout it
//! family f: { t }                             a list of names
//! word 'sleeps': <f> [num=sg]                 a name, and an equation on the bottom of the anchor
//! ```
//!
//! A tree goes into the lexicon as it is read. After a mistake, reading goes on at the next declaration, so that one
//! run reports them all.

use std::sync::Arc;

use super::{
    cursor::{PlacedName, SyntaxResult, TokenCursor, WrittenFeature},
    textbook::{Ambiguity, AmbiguityKind, EMPTY_WORD},
    tokens::TulipacToken,
};
use crate::{
    Map, OrderedMap,
    features::{FeatureGraph, NameId, Value},
    formats::messages::spaced_word,
    tag::{Anchoring, ElementaryDraft, Equation, EquationTarget, Lexicon, NodeKind, NodeSide, Word},
    text::{Place, Report, Source},
};

const CHILDREN_IN_BRACES: &str =
    "a node's children follow its label in braces, as in `S { NP↓ VP { sleeps } }`";

#[derive(Clone, Debug)]
pub(super) enum TreeOrFamily {
    Tree(PlacedName),
    Family(PlacedName),
}

/// A `word` or a `lemma` declaration.
#[derive(Debug)]
pub(super) struct WordDeclaration {
    pub selected: TreeOrFamily,
    /// Each with its anchoring.
    pub words: Vec<(Word, Arc<Anchoring>, Place)>,
}

/// `@SA(often, <modals>)` or `@OA(often)`: the trees that may adjoin at a node.
#[derive(Debug)]
pub(super) struct SelectiveAdjunction {
    /// The number of the node's tree, among all that were read.
    pub tree: usize,
    pub node: usize,
    pub allowed: Vec<TreeOrFamily>,
    pub place: Place,
}

#[derive(Debug, Default)]
pub(super) struct FileDeclarations {
    pub includes: Vec<PlacedName>,
    /// Each with its number in the lexicon.
    pub trees: Vec<(PlacedName, usize)>,
    pub ambiguities: Vec<Ambiguity>,
    /// Some substitution node is marked `↓`, which Alto cannot read.
    pub has_down_arrow: bool,
    pub selective: Vec<SelectiveAdjunction>,
    pub families: Vec<(PlacedName, Vec<PlacedName>)>,
    pub selections: Vec<WordDeclaration>,
}

type WrittenFeatures<'s> = OrderedMap<NameId, WrittenFeature<'s>>;

struct DeclarationReader<'s> {
    cursor: TokenCursor<'s>,
    lexicon: &'s mut Lexicon,
    report: &'s mut Report,
    graph: FeatureGraph,
    /// The variables of the current tree.
    variables: Map<&'s str, Value>,
    /// The ambiguities of the current tree, which count only if it has no error.
    ambiguities: Vec<Ambiguity>,
    found: FileDeclarations,
}

pub(super) fn read(source: &Arc<Source>, lexicon: &mut Lexicon, report: &mut Report) -> FileDeclarations {
    let mut reader = DeclarationReader {
        cursor: TokenCursor::new(source),
        lexicon,
        report,
        graph: FeatureGraph::default(),
        variables: Map::default(),
        ambiguities: Vec::new(),
        found: FileDeclarations::default(),
    };
    while reader.cursor.token != TulipacToken::End {
        let first = reader.cursor.token;
        if let Err(error) = reader.declaration() {
            reader.report.add(error);
            reader.recover(first == TulipacToken::Keyword("lemma"));
        }
    }
    reader.found
}

impl<'s> DeclarationReader<'s> {
    /// Skips to the next declaration.
    fn recover(&mut self, mut in_lemma: bool) {
        loop {
            match self.cursor.token {
                TulipacToken::Keyword("word") if in_lemma => {}
                TulipacToken::End => return,
                _ if self.cursor.at_declaration() => return,
                TulipacToken::Mark('}') => in_lemma = false,
                _ => {}
            }
            self.cursor.advance();
        }
    }

    fn declaration(&mut self) -> SyntaxResult<()> {
        let TulipacToken::Keyword(keyword) = self.cursor.token else {
            return self.cursor.expected("`tree`, `family`, `word`, `lemma` or `#include`");
        };
        self.cursor.advance();
        if keyword == "#include" {
            self.found.includes.push(self.cursor.placed_name("a file's name in quotes")?);
            return Ok(());
        }
        let name = self.cursor.placed_name(&format!("the {keyword}'s name"))?;
        self.cursor.mark(':')?;
        self.graph.clear();
        match keyword {
            "tree" => self.tree(name),
            "family" => self.family(name),
            _ => self.selection(&name, keyword == "lemma"),
        }
    }

    fn family(&mut self, name: PlacedName) -> SyntaxResult<()> {
        self.cursor.mark('{')?;
        let mut trees = vec![self.cursor.placed_name("a tree's name")?];
        while !self.cursor.eat('}') {
            if !self.cursor.eat(',') {
                return self.cursor.expected("`,` or `}`");
            }
            trees.push(self.cursor.placed_name("a tree's name")?);
        }
        self.found.families.push((name, trees));
        Ok(())
    }

    fn tree(&mut self, name: PlacedName) -> SyntaxResult<()> {
        self.variables = Map::default();
        self.ambiguities.clear();
        let mut draft = ElementaryDraft::default();
        let mut expected = "a node";
        loop {
            self.refuse_other_notations(&draft)?;
            let is_quoted = self.cursor.is_quoted();
            let label = self.cursor.name(expected)?;
            let has_children = self.node(label, is_quoted, &mut draft)?;
            expected = if has_children { "a node" } else { "a node or `}`" };
            if !has_children {
                draft.close();
                while !draft.is_closed() && self.cursor.eat('}') {
                    draft.close();
                }
            }
            if draft.is_closed() {
                if draft.len() == 1
                    && matches!(self.cursor.token, TulipacToken::Name(_) | TulipacToken::Stray('('))
                {
                    return self.cursor.error(CHILDREN_IN_BRACES);
                }
                let tree = draft.finish(&name.name, None, &mut self.graph, self.lexicon);
                self.found.ambiguities.append(&mut self.ambiguities);
                self.found.trees.push((name, tree));
                return Ok(());
            }
        }
    }

    /// Fails, with advice, where a tree is written in another notation.
    fn refuse_other_notations(&self, draft: &ElementaryDraft) -> SyntaxResult<()> {
        match self.cursor.token {
            TulipacToken::Stray('(' | ')') | TulipacToken::Mark('[') => self.cursor.error(CHILDREN_IN_BRACES),
            TulipacToken::Mark(',') => {
                self.cursor.error("only spaces stand between children; the word `,` is written ','")
            }
            _ if !draft.is_closed() && self.cursor.at_named_declaration() => {
                self.cursor.error("the tree before this lacks a `}`")
            }
            _ => Ok(()),
        }
    }

    /// Reads what follows a node's label, and tells whether children come next.
    fn node(&mut self, label: &str, is_quoted: bool, draft: &mut ElementaryDraft) -> SyntaxResult<bool> {
        let place = self.cursor.place_of(label);
        self.found.has_down_arrow |= self.cursor.is_down_arrow();
        let marks = [('!', NodeKind::Substitution), ('*', NodeKind::Foot), ('+', NodeKind::Anchor)];
        let marked = marks.into_iter().find(|&(mark, _)| self.cursor.eat(mark)).map(|(_, kind)| kind);
        let null_adjunction = self.annotation(draft)?;
        let top = self.features()?;
        let mut bottom = self.features()?;
        let has_children = self.cursor.eat('{');
        if matches!(marked, Some(NodeKind::Substitution | NodeKind::Foot)) && !bottom.is_empty() {
            let why =
                "a foot or a substitution node has only its first feature structure; Alto ignores the second";
            self.report.warning(place.clone(), format!("{why}, and so does treefold"));
            bottom.clear();
        }
        let kind = match marked {
            Some(kind) => kind,
            None if has_children => NodeKind::Inner,
            None => {
                self.note_ambiguity(AmbiguityKind::Leaf { is_quoted }, draft, place.clone());
                NodeKind::Word(self.word_of_leaf(label, is_quoted))
            }
        };
        let name = self.lexicon.add_name(label);
        let category = Value::Atom(name);
        // Alto adjoins by the root's label alone, so a foot takes the category of the node that it replaces.
        let sides = [top, bottom]
            .map(|features| self.side(Some(category).filter(|_| kind != NodeKind::Foot), &features));
        let node = draft.open(kind, sides, place);
        node.adjoinable &= !null_adjunction;
        node.category = Some(name);
        Ok(has_children)
    }

    /// Reads an annotation if one is next, and tells whether it is `@NA`.
    fn annotation(&mut self, draft: &ElementaryDraft) -> SyntaxResult<bool> {
        let TulipacToken::Annotation(name) = self.cursor.token else { return Ok(false) };
        let place = self.cursor.place();
        self.cursor.advance();
        let has_list = matches!(name, "SA" | "OA") && self.cursor.token == TulipacToken::Stray('(');
        if has_list {
            let allowed = self.allowed_trees()?;
            let tree = self.lexicon.trees.len();
            self.found.selective.push(SelectiveAdjunction {
                tree,
                node: draft.len(),
                allowed,
                place: place.clone(),
            });
        }
        let is_certain = name == "NA" || (name == "SA" && has_list);
        if !is_certain {
            self.note_ambiguity(AmbiguityKind::Annotation, draft, place);
        }
        Ok(name == "NA")
    }

    /// `(often, <modals>)`
    fn allowed_trees(&mut self) -> SyntaxResult<Vec<TreeOrFamily>> {
        self.cursor.advance();
        let mut allowed = vec![self.tree_or_family()?];
        while self.cursor.eat(',') {
            allowed.push(self.tree_or_family()?);
        }
        if self.cursor.token != TulipacToken::Stray(')') {
            return self.cursor.error("expected `,` or the `)` that ends the list of trees");
        }
        self.cursor.advance();
        Ok(allowed)
    }

    fn tree_or_family(&mut self) -> SyntaxResult<TreeOrFamily> {
        let TulipacToken::Family(family) = self.cursor.token else {
            return self.cursor.placed_name("a tree's name or a `<family>`").map(TreeOrFamily::Tree);
        };
        let place = self.cursor.place();
        self.cursor.advance();
        Ok(TreeOrFamily::Family(PlacedName { name: family.to_owned(), place }))
    }

    /// Notes something about the node that `draft` will open next.
    fn note_ambiguity(&mut self, kind: AmbiguityKind, draft: &ElementaryDraft, place: Place) {
        self.ambiguities.push(Ambiguity { kind, tree: self.lexicon.trees.len(), node: draft.len(), place });
    }

    fn word_of_leaf(&mut self, label: &str, is_quoted: bool) -> Word {
        if label == EMPTY_WORD || (label == "ε" && !is_quoted) { None } else { self.lexicon.add_word(label) }
    }

    fn features(&mut self) -> SyntaxResult<WrittenFeatures<'s>> {
        let mut features = WrittenFeatures::default();
        for feature in self.cursor.features()? {
            if features.insert(self.lexicon.add_name(feature.name), feature).is_some() {
                let message = format!("`{}` is given twice; the last value holds", feature.name);
                self.report.warning(self.cursor.place_of(feature.name), message);
            }
        }
        Ok(features)
    }

    fn side(&mut self, category: Option<Value>, features: &WrittenFeatures<'s>) -> Value {
        let mut arcs = Vec::with_capacity(features.len());
        for (&name, feature) in features {
            arcs.push(match feature.is_variable {
                true => (name, *self.variables.entry(feature.value).or_insert_with(|| self.graph.variable())),
                false => (name, Value::Atom(self.lexicon.add_name(feature.value))),
            });
        }
        let record = (!arcs.is_empty()).then(|| self.graph.record(arcs));
        self.graph.side(category, record)
    }

    fn selection(&mut self, name: &PlacedName, is_lemma: bool) -> SyntaxResult<()> {
        let selected = self.tree_or_family()?;
        let features = self.lexical_features()?;
        let mut words = if is_lemma { self.forms(&features)? } else { vec![self.entry(name, &features)] };
        words.retain(|(word, _, place)| word.is_some() || place.text().contains(EMPTY_WORD));
        self.found.selections.push(WordDeclaration { selected, words });
        Ok(())
    }

    /// The words of a lemma.
    fn forms(&mut self, of_lemma: &WrittenFeatures<'s>) -> SyntaxResult<Vec<(Word, Arc<Anchoring>, Place)>> {
        self.cursor.mark('{')?;
        let mut words = Vec::new();
        while words.is_empty() || !self.cursor.eat('}') {
            if self.cursor.token != TulipacToken::Keyword("word") {
                return self.cursor.expected(if words.is_empty() { "`word`" } else { "`word` or `}`" });
            }
            self.cursor.advance();
            let word = self.cursor.placed_name("a word")?;
            let mut features = of_lemma.clone();
            if self.cursor.eat(':') && self.cursor.token != TulipacToken::Mark('[') {
                return self.cursor.expected("`[`");
            }
            for (name, own) in self.lexical_features()? {
                if let Some(other) = features.insert(name, own).filter(|other| other.value != own.value) {
                    let message =
                        format!("`{}` is `{}` here, but `{}` in the lemma", own.name, own.value, other.value);
                    self.report.error(self.cursor.place_of(own.value), message);
                }
            }
            words.push(self.entry(&word, &features));
        }
        Ok(words)
    }

    fn lexical_features(&mut self) -> SyntaxResult<WrittenFeatures<'s>> {
        let mut features = self.features()?;
        for variable in features.values().filter(|feature| feature.is_variable) {
            let message = "a variable in a word or a lemma is tied to nothing, so it allows any value";
            self.report.warning(self.cursor.place_of(variable.value), message);
        }
        features.retain(|_, feature| !feature.is_variable);
        Ok(features)
    }

    fn entry(&mut self, word: &PlacedName, features: &WrittenFeatures<'s>) -> (Word, Arc<Anchoring>, Place) {
        if word.name.is_empty() {
            let message =
                format!("no sentence has this word, so it selects nothing; the empty word is '{EMPTY_WORD}'");
            self.report.warning(word.place.clone(), message);
        }
        if word.name.contains(char::is_whitespace) {
            self.report.warning(word.place.clone(), spaced_word(&word.name));
        }
        let side = self.side(None, features);
        let structure = self.lexicon.add_structure(self.graph.freeze(&[side]));
        let equations = vec![Equation::on(EquationTarget::Anchor(NodeSide::Bottom), structure)];
        let anchoring = self.lexicon.add_anchoring(Anchoring { equations, co_anchors: Vec::new() });
        let own = if word.name == EMPTY_WORD { None } else { self.lexicon.add_word(&word.name) };
        (own, anchoring, word.place.clone())
    }
}
