//! The way to the package's Python half.

use pyo3::prelude::*;

/// A function or a class of the package's Python half.
pub fn helper<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import(format!("treefold.{module}"))?.getattr(name)
}

/// Makes one of the plain results that `_records.py` declares: `record!(py, Phrase { label: "NP", spans: [(0, 2)] })`.
macro_rules! record {
    ($py:expr, $class:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(pyo3::intern!($py, stringify!($field)), $value)?;)*
        $crate::package::helper($py, "_records", stringify!($class))?.call((), Some(&fields))
    }};
}
pub(crate) use record;

/// A result of [`record!`].
pub type Record<'py> = PyResult<Bound<'py, PyAny>>;

/// Converts each of `values`.
pub fn each<T, U>(
    values: impl IntoIterator<Item = T>,
    convert: impl FnMut(T) -> PyResult<U>,
) -> PyResult<Vec<U>> {
    values.into_iter().map(convert).collect()
}
