//! Forces a choice or switches off a shortcut, so that tests and benchmarks can reach each route on any input.
//!
//! Outside the library's own tests they are set by a variable, as in `TREEFOLD_STRATEGY=rows,no-enclose`.

use std::sync::LazyLock;

use crate::{Error, Result};

const VARIABLE: &str = "TREEFOLD_STRATEGY";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ForcedSweep {
    Rows,
    /// For the relations with at most this many strings, if there is room for their outlines.
    Diagonals {
        strings: usize,
    },
}

/// The shortcuts that a sweep may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// Rows of bits have a fixed width. The next two need that.
    pub stride: bool,
    pub settle_together: bool,
    pub enclose: bool,
    pub settle_row: bool,
    pub lookahead: bool,
    pub split_filter: bool,
    pub reuse: bool,
    pub hooks: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Overrides {
    pub sweep: Option<ForcedSweep>,
    /// Whether the best parse is pruned wherever it can be, or nowhere.
    pub prunes: Option<bool>,
    /// Whether sums always have a wide exponent.
    pub is_wide: bool,
    /// Whether work is divided among the threads however little there is.
    pub always_shares: bool,
    pub shortcuts: Shortcuts,
    is_misspelt: bool,
}

impl Default for Overrides {
    fn default() -> Self {
        static GIVEN: LazyLock<Overrides> =
            LazyLock::new(|| Overrides::read(&std::env::var(VARIABLE).unwrap_or_default()));
        *GIVEN
    }
}

impl Overrides {
    /// Reads names that are separated by commas.
    pub fn read(names: &str) -> Self {
        let shortcuts = Shortcuts {
            stride: true,
            settle_together: true,
            enclose: true,
            settle_row: true,
            lookahead: true,
            split_filter: true,
            reuse: true,
            hooks: true,
        };
        let mut overrides = Self {
            sweep: None,
            prunes: None,
            is_wide: false,
            always_shares: false,
            shortcuts,
            is_misspelt: false,
        };
        for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            match name {
                "rows" => overrides.sweep = Some(ForcedSweep::Rows),
                "diagonals" => overrides.sweep = Some(ForcedSweep::Diagonals { strings: usize::MAX }),
                "diagonals-1" => overrides.sweep = Some(ForcedSweep::Diagonals { strings: 1 }),
                "diagonals-2" => overrides.sweep = Some(ForcedSweep::Diagonals { strings: 2 }),
                "prune" => overrides.prunes = Some(true),
                "no-prune" => overrides.prunes = Some(false),
                "wide" => overrides.is_wide = true,
                "share" => overrides.always_shares = true,
                "no-stride" => overrides.shortcuts.stride = false,
                "no-settle-together" => overrides.shortcuts.settle_together = false,
                "no-enclose" => overrides.shortcuts.enclose = false,
                "no-settle-row" => overrides.shortcuts.settle_row = false,
                "no-lookahead" => overrides.shortcuts.lookahead = false,
                "no-hooks" => overrides.shortcuts.hooks = false,
                "no-reuse" => overrides.shortcuts.reuse = false,
                "no-split-filter" => overrides.shortcuts.split_filter = false,
                _ => overrides.is_misspelt = true,
            }
        }
        overrides
    }

    /// A benchmark must not time the wrong route in silence.
    pub(super) fn check_spelling(&self) -> Result<()> {
        if self.is_misspelt {
            return Err(Error::wrong_input(format!("`{VARIABLE}` names a choice that does not exist")));
        }
        Ok(())
    }
}
