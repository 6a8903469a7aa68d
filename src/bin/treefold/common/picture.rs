//! Where a picture goes, and in what format.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use treefold::{Picture, Result};

use super::{Failure, save};

#[derive(clap::Args)]
pub struct PictureArgs {
    /// Draw into FILE: .svg, .html, .tex, .dot or .txt; `-` is standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Draw as text, svg, html, tikz or dot [default: by the extension of FILE, else text]
    #[arg(long = "as", value_name = "FORMAT")]
    picture: Option<Picture>,
}

impl PictureArgs {
    /// The format, if a picture is asked for.
    pub fn format(&self) -> Result<Option<Picture>> {
        match (self.picture, &self.output) {
            (None, Some(_)) if self.is_printed() => Ok(Some(Picture::Text)),
            (None, Some(path)) => Picture::of_path(path).map(Some),
            (given, _) => Ok(given),
        }
    }

    /// Whether a picture would go to standard output.
    pub fn is_printed(&self) -> bool {
        self.path() == Path::new("-")
    }

    pub fn save(&self, picture: String) -> Result<(), Failure> {
        save(self.path(), picture)
    }

    fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }
}
