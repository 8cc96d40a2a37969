//! The native module of the Python package. The package's own functions are in `python/bezfit`.

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use bezfit::call::{self as calls, Input};
    use bezfit::kurbo::BezPath;
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;
    use pyo3::pybacked::PyBackedBytes;

    /// A point, and whether it is on the curve.
    type Node = (f64, f64, bool);

    /// Runs a command line, and gives its exit code.
    #[pyfunction]
    fn main(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
        python.detach(|| bezfit::cli::main(arguments))
    }

    /// Gives the data and the rest of the reply as JSON, or no data and the refusal as JSON.
    #[pyfunction]
    fn call(
        python: Python<'_>,
        command: &str,
        files: Vec<(String, PyBackedBytes)>,
        options: &str,
    ) -> (Option<Vec<u8>>, String) {
        let mut inputs = Vec::new();
        for (name, bytes) in files {
            let bytes = bytes.to_vec();
            inputs.push(Input { name, bytes });
        }
        python.detach(|| match calls::call(command, &inputs, options) {
            Ok(mut reply) => (Some(std::mem::take(&mut reply.data)), reply.into_json()),
            Err(refusal) => (None, refusal.to_json()),
        })
    }

    /// Gives a contour's TrueType points and their bound. Each segment lists its points after its first.
    #[pyfunction]
    fn glyph_contour(
        python: Python<'_>,
        start: (f64, f64),
        segments: Vec<Vec<(f64, f64)>>,
        is_closed: bool,
        tolerance: f64,
    ) -> PyResult<(Vec<Node>, f64)> {
        let mut path = BezPath::new();
        path.move_to(start);
        for segment in segments {
            match segment[..] {
                [end] => path.line_to(end),
                [control, end] => path.quad_to(control, end),
                [first, second, end] => path.curve_to(first, second, end),
                _ => return Err(PyValueError::new_err("a segment has one to three points")),
            }
        }
        if is_closed {
            path.close_path();
        }
        let contour = python
            .detach(|| calls::glyph_contour(&path, tolerance))
            .map_err(|error| PyValueError::new_err(error.to_string()))?;
        let points = contour.points.iter();
        let nodes = points.map(|&(at, is_on_curve)| (at.x, at.y, is_on_curve));
        Ok((nodes.collect(), contour.bound))
    }
}
