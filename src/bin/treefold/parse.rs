//! `treefold parse`

use std::{
    num::NonZeroUsize,
    sync::{Mutex, PoisonError},
};

use serde_json::{Value, json};
use treefold::{Drawing, Error, Grammar, Parse, ParseView, Picture, Result, Step, Tree};

use crate::common::{
    Answer, Batch, Failure, Job, ListItem, Outcome, PictureArgs, PruneArgs, log_weight, messages, rounded,
    step_json,
};

/// A picture is held whole, so `--all` must not be free to fill memory with one.
const MAX_PARSES_DRAWN: usize = 1000;
/// A TAG prints its derived trees, but its automaton has trees of this dimension.
const TAG_DIMENSION: usize = 3;
const NO_DERIVATION: &str = "--derivation is for tree-adjoining grammars (tulipac, xmg and xtag)";
const NO_FEATURES: &str = "--features is for grammars with features (tulipac, xmg, xtag and fcfg)";

/// Print the best trees of each string
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold parse example:3d abaaabbbecccc -k 3")]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    prune: PruneArgs,
    /// Print the N best parses [default: 1]
    #[arg(short, value_name = "N")]
    k: Option<NonZeroUsize>,
    /// Print every parse, best first
    #[arg(long, conflicts_with = "k")]
    all: bool,
    /// Print the tree with the most expected correct constituents, in place of the likeliest one
    #[arg(long, conflicts_with_all = ["k", "all", "project", "derivation", "features", "trace"])]
    expected: bool,
    #[command(flatten)]
    view: View,
    #[command(flatten)]
    picture: PictureArgs,
}

/// What is shown of each parse.
#[derive(Clone, clap::Args)]
struct View {
    /// Project each tree to dimension K; for 3, a TAG is parsed by its automaton
    #[arg(long, value_name = "K")]
    project: Option<usize>,
    /// Show a TAG's derivation tree in place of its derived tree (with --json, beside it)
    #[arg(long, conflicts_with = "project")]
    derivation: bool,
    /// Show each node's features (with --json, beside the plain tree)
    #[arg(long, conflicts_with_all = ["project", "derivation"])]
    features: bool,
    /// Show the plain derived tree, in brackets and with no heads
    #[arg(long, conflicts_with_all = ["project", "derivation"])]
    brackets: bool,
    /// Print each parse's numbered derivation too; a context-free grammar or a TAG is parsed by its automaton
    #[arg(long)]
    trace: bool,
    /// Whether parses differ in their words, as those of a lattice do.
    #[arg(skip)]
    shows_words: bool,
}

impl Args {
    pub fn run(mut self) -> Outcome {
        self.batch.pruning = self.prune.threshold();
        self.view.shows_words = self.batch.input.has_paths();
        if self.expected && self.view.shows_words {
            return Err(Failure::Message(
                "--expected is for plain strings, not for lattices or blanks".into(),
            ));
        }
        let mut grammar = self.batch.open_grammar()?;
        self.view.check(&grammar)?;
        if grammar.format().is_tag() && self.view.project == Some(TAG_DIMENSION) {
            grammar = grammar.to_aut()?;
        } else if self.view.trace && grammar.tree_dimension().is_none() {
            grammar = grammar.to_aut()?;
            // The trees stay in brackets, as the grammar itself prints them.
            self.view.brackets = true;
        }
        match self.picture.format()? {
            Some(picture) => self.draw(&grammar, picture),
            None => self.batch.run(&grammar, |job| self.answer(&grammar, &job)),
        }
    }

    fn wanted(&self) -> usize {
        if self.all { usize::MAX } else { self.k.map_or(1, NonZeroUsize::get) }
    }

    /// Answers as usual, unless the picture takes standard output, and draws all the parses in one picture.
    fn draw(mut self, grammar: &Grammar, picture: Picture) -> Outcome {
        let takes_output = self.picture.is_printed();
        if takes_output && (self.batch.json || self.view.trace) {
            let why = "--json and --trace need standard output, so the picture needs -o FILE";
            return Err(Failure::Message(why.into()));
        }
        if self.expected && picture == Picture::Table {
            return Err(Failure::Message(
                "the tree of --expected has no derivation to list in a table".into(),
            ));
        }
        // So that the parses are drawn in the order of their strings.
        self.batch.threads.keep_to_one();
        let drawing = Mutex::new(Drawing::default());
        let status = self.batch.run(grammar, |job| {
            let answer = self.answer(grammar, &job)?;
            let mut drawing = drawing.lock().unwrap_or_else(PoisonError::into_inner);
            if self.expected {
                job.forest.expected_tree()?.into_iter().for_each(|tree| drawing.add_tree(tree));
            } else {
                let parses = job.forest.parses().take(self.wanted().min(MAX_PARSES_DRAWN + 1));
                self.view.draw(&parses.collect::<Result<Vec<_>>>()?, picture, &mut drawing)?;
            }
            if takes_output && !job.forest.accepted()? {
                messages::note(format_args!("{} is rejected", messages::quoted(&job.shown())));
            }
            Ok(if takes_output { Answer::default() } else { answer })
        })?;
        match drawing.into_inner().unwrap_or_else(PoisonError::into_inner) {
            drawing if drawing.is_empty() => messages::note("there is no parse to draw"),
            drawing => self.picture.save(drawing.draw_with(picture, &self.picture.options()))?,
        }
        Ok(status)
    }

    /// The tree need not be a derivation, so it has no weight.
    fn expected_tree(&self, grammar: &Grammar, job: &Job) -> Result<Answer> {
        let shown = |tree| if self.view.brackets { grammar.in_brackets(tree) } else { tree };
        let tree = job.forest.expected_tree()?.map(|tree| shown(tree).to_string());
        let parses: Value = tree.iter().map(|tree| json!({ "tree": tree })).collect();
        Ok(Answer::default().field("parses", parses).line(tree.unwrap_or_else(|| job.rejected_comment())))
    }

    fn answer(&self, grammar: &Grammar, job: &Job) -> Result<Answer> {
        if self.expected {
            return self.expected_tree(grammar, job);
        }
        if self.all && job.forest.count()?.is_infinite() {
            let why = "there are infinitely many parses; use -k N in place of --all";
            return Err(Error::Unsupported(why.into()));
        }
        let wanted = self.wanted();
        let view = self.view.clone();
        let json = self.batch.json;
        let show = move |parse: Parse| if json { view.json(&parse) } else { view.plain(&parse, wanted > 1) };
        let answer = if wanted == 1 {
            // This lets go of the chart before the tree is built.
            Answer::default().list("parses", job.forest.best()?.into_iter().map(show))?
        } else {
            Answer::default()
                .list("parses", job.forest.parses().take(wanted).map(move |parse| show(parse?)))?
        };
        Ok(match job.forest.accepted()? {
            false => answer.line(job.rejected_comment()),
            true if wanted > 1 => answer.line(format!("# {}", job.shown())),
            true => answer,
        })
    }
}

impl View {
    /// Refuses what the grammar cannot show, before any string is parsed.
    fn check(&self, grammar: &Grammar) -> Result<(), Failure> {
        let dimension =
            if grammar.format().is_tag() { TAG_DIMENSION } else { grammar.tree_dimension().unwrap_or(2) };
        let why = if self.trace && grammar.tree_dimension().is_none() && (self.derivation || self.features) {
            "--trace parses by the grammar's automaton, which has no derivation trees or features".into()
        } else if self.derivation && !grammar.format().is_tag() {
            NO_DERIVATION.into()
        } else if self.features && !grammar.format().has_features() {
            NO_FEATURES.into()
        } else if self.project.is_some_and(|lower| !(1..=dimension).contains(&lower)) {
            format!("the trees have dimension {dimension}, so --project takes 1 to {dimension}")
        } else {
            return Ok(());
        };
        Err(Failure::Message(why))
    }

    fn draw(&self, parses: &[Parse], picture: Picture, drawing: &mut Drawing) -> Result<()> {
        if parses.len() > MAX_PARSES_DRAWN {
            messages::warning(format_args!("only the {MAX_PARSES_DRAWN} best parses of a string are drawn"));
        }
        let parses = &parses[..parses.len().min(MAX_PARSES_DRAWN)];
        let view = match self.project {
            // A parse has one list of steps, whichever of its trees is printed.
            _ if picture == Picture::Table => ParseView::Tree,
            _ if self.derivation => ParseView::Derivation,
            _ if self.features => ParseView::Features,
            _ if self.brackets => ParseView::Derived,
            Some(dimension) => ParseView::Projection(dimension),
            None => ParseView::Tree,
        };
        drawing.add_parses_as(parses, view)
    }

    fn main_tree(&self, parse: &Parse) -> Tree {
        if self.brackets { parse.derived_tree() } else { parse.tree() }
    }

    fn tree(&self, tree: Tree) -> Result<String> {
        Ok(match self.project {
            Some(dimension) => tree.project(dimension)?.to_string(),
            None => tree.to_string(),
        })
    }

    fn json(&self, parse: &Parse) -> Result<ListItem> {
        let mut fields = json!({ "log_weight": log_weight(parse.log_weight()), "tree": self.tree(self.main_tree(parse))? });
        if self.shows_words {
            fields["words"] = parse.words().into();
        }
        if self.derivation {
            fields["derivation"] = derivation(parse)?.to_string().into();
        }
        if self.features {
            fields["features"] = features(parse)?.to_string().into();
        }
        if let Some(target) = parse.target_tree() {
            fields["target_tree"] = self.tree(target)?.into();
            fields["alignment"] = alignment(parse).into();
        }
        if self.trace {
            fields["steps"] =
                parse.steps()?.iter().map(|step| step_json(&step.item, step.rule, &step.from)).collect();
        }
        Ok(ListItem::json(&fields))
    }

    /// All but the trees is in comments, so that output without a trace can be piped to `treefold tree`.
    fn plain(&self, parse: &Parse, ranked: bool) -> Result<ListItem> {
        let mut lines = Vec::new();
        if ranked && parse.log_weight() != 0.0 {
            lines.push(format!("# log weight {}", rounded(parse.log_weight())));
        }
        if self.shows_words {
            lines.push(format!("# words: {}", parse.words().join(" ").replace(char::is_control, " ")));
        }
        lines.push(self.tree(if self.derivation {
            derivation(parse)?
        } else if self.features {
            features(parse)?
        } else {
            self.main_tree(parse)
        })?);
        if let Some(target) = parse.target_tree() {
            lines.extend([self.tree(target)?, format!("# alignment: {}", alignment(parse))]);
        }
        if self.trace {
            lines.extend(parse.steps()?.iter().map(Step::to_string));
        }
        Ok(ListItem::Plain(lines.join("\n")))
    }
}

fn derivation(parse: &Parse) -> Result<Tree> {
    parse.derivation_tree().ok_or_else(|| Error::Unsupported(NO_DERIVATION.into()))
}

fn features(parse: &Parse) -> Result<Tree> {
    parse.feature_tree().ok_or_else(|| Error::Unsupported(NO_FEATURES.into()))
}

/// Source and target positions, as in `0-0 1-2`.
fn alignment(parse: &Parse) -> String {
    let links = parse.alignment().into_iter().flatten().map(|(source, target)| format!("{source}-{target}"));
    links.collect::<Vec<_>>().join(" ")
}
