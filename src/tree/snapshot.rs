//! A tree as text that loses nothing, to store or to send to another process.

use super::{Notation, Style, Tree, TreeReader, arena::OptionalIndex};
use crate::{Error, Result};

const HEADER: &str = "treefold tree 1";
const STYLES: [(&str, Style); 3] =
    [("threaded", Style::Threaded), ("penn", Style::Penn), ("discbracket", Style::Discbracket)];

impl Tree {
    /// Its threaded text, with what that leaves out: its dimension, how it prints, and its words' positions.
    /// Later releases will read it.
    pub fn snapshot(&self) -> String {
        let style = STYLES.iter().find(|known| known.1 == self.style).map_or("", |known| known.0);
        let positions = self.nodes().map(|node| node.position().map_or("~".into(), |at| at.to_string()));
        let positions = positions.collect::<Vec<_>>().join(" ");
        format!("{HEADER}\n{}\n{style}\n{positions}\n{}", self.dimension, self.display(Notation::Threaded))
    }

    /// The tree that [`Self::snapshot`] was called on.
    pub fn from_snapshot(snapshot: &str) -> Result<Self> {
        restore(snapshot).ok_or_else(|| {
            Error::bad_snapshot("this is not a snapshot of a tree, or is from a later release".into())
        })
    }
}

fn restore(snapshot: &str) -> Option<Tree> {
    let [HEADER, dimension, style, positions, text] = *snapshot.splitn(5, '\n').collect::<Vec<_>>() else {
        return None;
    };
    let mut tree = TreeReader::new().dimension(dimension.parse().ok()?).read(text).ok()?.trees.pop()?;
    tree.style = STYLES.iter().find(|known| known.0 == style)?.1;
    let mut positions = positions.split(' ');
    for entry in &mut tree.entries {
        entry.position = match positions.next()? {
            "~" => OptionalIndex::NONE,
            position => OptionalIndex::new(position.parse().ok()?),
        };
    }
    positions.next().is_none().then_some(tree)
}
