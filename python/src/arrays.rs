//! NumPy arrays, in and out.
//!
//! They cross as bytes, since the stable ABI of Python 3.10 has no buffers. NumPy is imported only when one is met.

use pyo3::{
    exceptions::PyValueError,
    prelude::*,
    types::{PyByteArray, PyBytes},
};

const FLOAT: usize = size_of::<f64>();

/// A copy of an array's numbers, in row-major order.
pub struct Table {
    shape: Vec<usize>,
    pub numbers: Vec<f64>,
}

impl Table {
    pub fn new(shape: Vec<usize>, numbers: Vec<f64>) -> Self {
        debug_assert_eq!(shape.iter().product::<usize>(), numbers.len());
        Self { shape, numbers }
    }

    /// `None` unless `given` is an array, or something that NumPy takes for one, such as a tensor.
    pub fn of(given: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if !given.hasattr("__array__")? {
            return Ok(None);
        }
        let array = given.py().import("numpy")?.call_method1("asarray", (given, "float64"))?;
        let bytes = array.call_method0("tobytes")?.cast_into::<PyBytes>()?;
        let numbers = bytes.as_bytes().as_chunks::<FLOAT>().0.iter().copied().map(f64::from_ne_bytes);
        Ok(Some(Self::new(array.getattr("shape")?.extract()?, numbers.collect())))
    }

    /// Refuses it unless its axes are `leading` and one more, whose length only a grammar knows.
    pub fn check_axes(&self, name: &str, leading: &[usize], last: &str) -> PyResult<()> {
        if self.shape.split_last().is_some_and(|(_, found)| found == leading) {
            return Ok(());
        }
        let expected = listed(leading);
        let found = listed(&self.shape);
        Err(PyValueError::new_err(format!(
            "expected `{name}` of shape ({expected}, {last}), but got ({found})"
        )))
    }

    pub fn columns(&self) -> usize {
        self.shape.last().copied().unwrap_or(1)
    }

    /// A new, writable array.
    pub fn to_array<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let bytes = PyByteArray::new_with(py, self.numbers.len() * FLOAT, |bytes| {
            for (cell, number) in bytes.as_chunks_mut::<FLOAT>().0.iter_mut().zip(&self.numbers) {
                *cell = number.to_ne_bytes();
            }
            Ok(())
        })?;
        py.import("numpy")?.call_method1("ndarray", (&self.shape, "float64", bytes))
    }
}

fn listed(lengths: &[usize]) -> String {
    lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}
