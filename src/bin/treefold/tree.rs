//! `treefold tree`

use std::{fmt::Display, io::Write};

use serde_json::{Value, json};
use treefold::{Drawing, Limits, Node, Tree};

use crate::common::{
    Failure, GrammarArgs, NotationName, Outcome, Output, PictureArgs, Status, TreeArgs, log_weight, messages,
    rounded, words_line,
};
use crate::select;

/// Print, project, draw, search or test trees of any dimension
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold tree project example:3d --to 2")]
pub struct Args {
    #[command(subcommand)]
    command: TreeCommand,
}

#[derive(clap::Subcommand)]
enum TreeCommand {
    /// Print each tree in its canonical text
    #[command(after_help = "Example:\n  treefold tree print \"A(~,B(C))\" --to heights")]
    Print {
        #[command(flatten)]
        listing: Listing,
        /// The notation to print [default: threaded, or penn for a treebank's tree]
        #[arg(long, value_name = "NOTATION")]
        to: Option<NotationName>,
    },
    /// Print each tree's sentence, as `parse` takes it
    #[command(after_help = "Example:\n  treefold tree words \"(S (N owls) (V hunt))\"")]
    Words(Listing),
    /// List each node with its head in every dimension
    #[command(after_help = "Example:\n  treefold tree heads \"A(~,~,B[1](~,C[1](D)))\"")]
    Heads(Listing),
    /// Project each tree to a lower dimension
    #[command(after_help = "Example:\n  treefold tree project example:3d --to 2")]
    Project {
        #[command(flatten)]
        listing: Listing,
        /// The dimension to project to; 1 gives the string
        #[arg(long, value_name = "K")]
        to: usize,
    },
    /// Say whether an automaton accepts each tree, with what weight, and what string the tree yields
    #[command(after_help = "Example:\n  treefold tree accept example:3d \"S(~,~,S[1](~,e,~))\"")]
    Accept {
        #[command(flatten)]
        grammar: GrammarArgs,
        #[command(flatten)]
        listing: Listing,
        /// Begin each line with the natural logarithm of the tree's weight (--json always has it)
        #[arg(long)]
        weight: bool,
    },
    Select(select::Args),
    /// Draw the trees
    #[command(after_help = "Example:\n  treefold tree draw example:copy")]
    Draw {
        #[command(flatten)]
        trees: TreeArgs,
        #[command(flatten)]
        picture: PictureArgs,
    },
}

/// Trees that each get an answer.
#[derive(clap::Args)]
struct Listing {
    #[command(flatten)]
    trees: TreeArgs,
    /// Print one JSON object for each tree
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        match self.command {
            TreeCommand::Print { listing, to: Some(notation) } => {
                listing.answer(|tree| Ok(listing.text(tree.display(notation.into()))))
            }
            TreeCommand::Print { listing, to: None } => listing.answer(|tree| Ok(listing.text(tree))),
            TreeCommand::Words(listing) => words(&listing),
            TreeCommand::Project { listing, to } => {
                listing.answer(|tree| Ok(listing.text(tree.project(to)?)))
            }
            TreeCommand::Heads(listing) => {
                listing.answer(|tree| Ok(if listing.json { heads_json(tree) } else { heads_table(tree) }))
            }
            TreeCommand::Accept { grammar, listing, weight } => accept(&grammar, listing, weight),
            TreeCommand::Select(args) => args.run(),
            TreeCommand::Draw { trees, picture } => draw(&trees, &picture),
        }
    }
}

impl Listing {
    fn answer(&self, mut answer: impl FnMut(&Tree) -> Result<String, Failure>) -> Outcome {
        let mut output = Output::new();
        for tree in self.trees.read()? {
            writeln!(output, "{}", answer(&tree)?)?;
        }
        output.flush()?;
        Ok(Status::Success)
    }

    fn text(&self, tree: impl Display) -> String {
        if self.json { json!({ "tree": tree.to_string() }).to_string() } else { tree.to_string() }
    }
}

/// Holds one tree of a treebank at a time.
fn words(listing: &Listing) -> Outcome {
    let mut output = Output::new();
    for source in listing.trees.sources() {
        for tree in source? {
            match tree?.words()? {
                words if listing.json => writeln!(output, "{}", json!({ "words": words }))?,
                words => writeln!(output, "{}", words_line(&words))?,
            }
        }
    }
    output.flush()?;
    Ok(Status::Success)
}

fn heads(tree: &Tree, node: Node<'_>) -> Vec<Option<usize>> {
    (1..=tree.dimension()).map(|dimension| node.head(dimension).map(Node::index)).collect()
}

fn heads_json(tree: &Tree) -> String {
    let nodes = tree.nodes().map(|node| json!({ "label": node.label(), "heads": heads(tree, node) }));
    json!({ "nodes": nodes.collect::<Value>() }).to_string()
}

/// The label comes last, so that no width of it upsets the columns.
fn heads_table(tree: &Tree) -> String {
    let row = |first: String, cells: Vec<String>, label: &str| {
        format!("{first:>4}{}  {label}", cells.iter().map(|cell| format!(" {cell:>7}")).collect::<String>())
    };
    let heading = row(
        "node".into(),
        (1..=tree.dimension()).map(|dimension| format!("head {dimension}")).collect(),
        "label",
    );
    let rows = tree.nodes().map(|node| {
        let cells =
            heads(tree, node).into_iter().map(|head| head.map_or("~".into(), |head| head.to_string()));
        row(
            node.index().to_string(),
            cells.collect(),
            if node.label().is_empty() { "\"\"" } else { node.label() },
        )
    });
    std::iter::once(heading).chain(rows).collect::<Vec<_>>().join("\n")
}

fn accept(grammar: &GrammarArgs, mut listing: Listing, shows_weight: bool) -> Outcome {
    let grammar = grammar.open(Limits::default())?;
    let Some(dimension) = grammar.tree_dimension() else {
        return Err(Failure::Message("only a tree automaton (.aut) accepts trees".into()));
    };
    if let Some(asked) = listing.trees.dim.replace(dimension).filter(|&asked| asked != dimension) {
        return Err(Failure::Message(format!(
            "--dim is {asked}, but the grammar's dimension is {dimension}"
        )));
    }
    let mut status = Status::Success;
    let mut number = 0;
    listing.answer(|tree| {
        number += 1;
        let verdict = grammar.accept(tree)?;
        if !verdict.accepted {
            status = Status::Rejected;
        }
        let failing = verdict.failing_node.and_then(|index| tree.node(index));
        if listing.json {
            let mut fields = json!({ "accepted": verdict.accepted, "string": verdict.string, "log_weight": log_weight(verdict.log_weight) });
            if let Some(node) = failing {
                fields["failing_node"] = json!({ "index": node.index(), "label": node.label() });
            }
            return Ok(fields.to_string());
        }
        if let Some(node) = failing {
            let label = messages::quoted(node.label());
            let fault = if node.index() == 0 { "no line of the start name fits" } else { "no line fits" };
            messages::note(format_args!("tree {number}: {fault} node {}, {label}", node.index()));
        }
        let answer = match (verdict.accepted, verdict.string) {
            (false, _) => "rejected".into(),
            (true, None) => "accepted, but it yields no string".into(),
            (true, Some(words)) => format!("accepted\t{}", words_line(&words)),
        };
        Ok(if shows_weight { format!("{}\t{answer}", rounded(verdict.log_weight)) } else { answer })
    })?;
    Ok(status)
}

fn draw(trees: &TreeArgs, picture: &PictureArgs) -> Outcome {
    let format = picture.format_of_trees()?;
    let mut drawing = Drawing::default();
    trees.read()?.into_iter().for_each(|tree| drawing.add_tree(tree));
    if !drawing.is_empty() {
        picture.save(drawing.draw_with(format, &picture.options()))?;
    }
    Ok(Status::Success)
}
