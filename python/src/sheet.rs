//! A grammar's own trees, side by side.

use pyo3::prelude::*;

use crate::{arguments::draw_options, signals::detached};

/// Some of a grammar's elementary trees, local trees or rules, in the order of its file.
#[pyclass(frozen, module = "treefold")]
pub struct Sheet(pub treefold::Sheet);

#[pymethods]
impl Sheet {
    /// What stands above each tree: its name, and its weight unless that is 1.
    #[getter]
    fn captions(&self) -> Vec<&str> {
        self.0.captions()
    }

    /// How many trees had the names and words asked for, before `most` left some out.
    #[getter]
    fn matched(&self) -> usize {
        self.0.matched()
    }

    /// A picture of them, with the formats and options of `Tree.draw`.
    #[pyo3(signature = (format="svg", *, monochrome=false, key=true, right_to_left=None))]
    fn draw(
        &self,
        py: Python<'_>,
        format: &str,
        monochrome: bool,
        key: bool,
        right_to_left: Option<bool>,
    ) -> PyResult<String> {
        detached(py, || Ok(self.0.draw_with(format.parse()?, &draw_options(monochrome, key, right_to_left))))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.draw(py, "svg", false, true, None)
    }

    fn __repr__(&self) -> String {
        format!("<Sheet of {} of {} trees>", self.0.captions().len(), self.0.matched())
    }
}
