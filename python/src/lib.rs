//! The native half of the Python package: it converts values and releases the interpreter lock, and no more.

mod arguments;
mod corpus;
mod counts;
mod errors;
mod forest;
mod grammar;
mod pipeline;
mod plan;
mod signals;
mod tree;

use pyo3::{IntoPyObjectExt, PyTypeInfo, prelude::*};

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        corpus::Forests,
        counts::ExpectedCounts,
        forest::{Forest, Trees},
        grammar::Grammar,
        plan::{Plan, plan},
        tree::{Node, Tree},
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

/// What `__reduce__` returns: a function, and the arguments from which it makes the object again.
type Reduced<'py> = PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)>;

/// Pickles hold the name `_restore` and its arguments, so every later release must accept them.
fn reduced<'py, Class: PyTypeInfo>(py: Python<'py>, arguments: impl IntoPyObject<'py>) -> Reduced<'py> {
    Ok((py.get_type::<Class>().getattr("_restore")?, arguments.into_bound_py_any(py)?))
}

/// A function of the package's Python half.
fn helper<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import(format!("treefold.{module}"))?.getattr(name)
}
