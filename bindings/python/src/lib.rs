//! The native half of the Python package. Reports cross as JSON, and the Python half types them.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use fits::conformance::{Policy, ReportFormat, Request, Shell};
use fits::{Checksum, ErrorKind, Fits, FitsOutput};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A report as JSON and as FITS XML.
type Rendered = (String, String);

#[pyclass(frozen)]
struct Engine(Fits);

#[pymethods]
impl Engine {
    #[new]
    fn new(
        checksums: Vec<String>,
        validate: bool,
        deep: bool,
        timeout: Option<f64>,
        schemas: Vec<PathBuf>,
        catalogs: Vec<PathBuf>,
    ) -> PyResult<Self> {
        let checksums: Result<Vec<Checksum>, _> =
            checksums.iter().map(|name| name.parse()).collect();
        let mut builder = Fits::builder()
            .checksums(checksums.map_err(to_python)?)
            .validate(validate)
            .deep(deep);
        if let Some(seconds) = timeout {
            let time = Duration::try_from_secs_f64(seconds)
                .map_err(|error| PyValueError::new_err(format!("timeout: {error}")))?;
            builder = builder.timeout(time);
        }
        for folder in schemas {
            builder = builder.schemas(folder);
        }
        for catalog in catalogs {
            builder = builder.catalog(catalog);
        }
        builder.build().map(Self).map_err(to_python)
    }

    fn examine(&self, py: Python, path: PathBuf) -> PyResult<Rendered> {
        py.detach(|| self.0.examine(path).map(render).map_err(to_python))
    }

    fn examine_bytes(&self, py: Python, name: &str, data: &[u8]) -> PyResult<Rendered> {
        py.detach(|| {
            self.0
                .examine_bytes(name, data)
                .map(render)
                .map_err(to_python)
        })
    }

    fn check(
        &self,
        py: Python,
        path: PathBuf,
        configuration: Option<String>,
        policy: Option<PathBuf>,
    ) -> PyResult<String> {
        let check = || {
            let mut request = Request::new(path);
            request.configuration = configuration;
            request.policy = policy.map(Policy::load).transpose()?;
            let report = Shell::new(self.0.clone()).check(&request)?;
            Ok(report.render(ReportFormat::Json))
        };
        py.detach(|| check().map_err(to_python))
    }
}

fn render(report: FitsOutput) -> Rendered {
    (report.to_json(), report.to_xml())
}

/// PyO3 picks the subclass of `OSError` by the kind.
fn to_python(error: fits::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", fits::VERSION)?;
    module.add_class::<Engine>()
}
