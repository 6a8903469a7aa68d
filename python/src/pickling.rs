//! What every class does to be pickled.

use pyo3::{IntoPyObjectExt, PyTypeInfo, prelude::*};

/// What `__reduce__` returns: a function, and the arguments from which it makes the object again.
pub type Reduced<'py> = PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)>;

/// Pickles hold the name `_restore` and its arguments, so every later release must accept them.
pub fn reduced<'py, Class: PyTypeInfo>(py: Python<'py>, arguments: impl IntoPyObject<'py>) -> Reduced<'py> {
    Ok((py.get_type::<Class>().getattr("_restore")?, arguments.into_bound_py_any(py)?))
}
