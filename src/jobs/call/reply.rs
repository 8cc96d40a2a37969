//! What goes into a call, and what comes out.

use std::fmt::Display;

use serde_json::{Map, Value, json};

use crate::base::error::Error;
use crate::base::report::Report;
use crate::base::warning::Warning;
use crate::jobs::entry::FitOutput;
use crate::jobs::json_report::{Delivery, JsonReport, coded};

/// A file.
#[derive(Clone, Debug)]
pub struct Input {
    /// An icon's name, or the title of another file's page.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// The result of a call.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The file that the command would write.
    pub data: Vec<u8>,
    fields: Map<String, Value>,
}

impl Reply {
    pub(super) fn new(data: Vec<u8>, report: Value) -> Self {
        let fields = Map::from_iter([("report".to_owned(), report)]);
        Self { data, fields }
    }

    pub(super) fn add(&mut self, field: &str, value: impl Into<Value>) {
        self.fields.insert(field.to_owned(), value.into());
    }

    /// All but the data, as a JSON object: the `report`, and whatever else was asked for.
    pub fn into_json(self) -> String {
        Value::Object(self.fields).to_string()
    }
}

pub(super) fn report_json(report: &Report, bytes: [usize; 2]) -> Value {
    let mut printed = JsonReport::new("");
    printed.add_done("", None, Delivery::Written, bytes, report);
    only_entry(printed)
}

pub(super) fn fit_report_json(fit: &FitOutput, input_bytes: usize) -> Value {
    let mut printed = JsonReport::new("");
    printed.add_fit("", None, Delivery::Written, input_bytes, fit);
    only_entry(printed)
}

/// A file's entry in what `--json` prints, without the fields that are about files.
fn only_entry(mut printed: JsonReport) -> Value {
    let mut entry = printed.files.remove(0);
    if let Some(fields) = entry.as_object_mut() {
        fields.retain(|name, _| !["input", "output", "status", "errors"].contains(&name.as_str()));
    }
    entry
}

/// Why a call failed.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub(super) message: String,
    warnings: Vec<Warning>,
    /// An option does not exist, or its value is of the wrong type.
    is_misuse: bool,
}

impl Refusal {
    pub(super) fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            warnings: Vec::new(),
            is_misuse: false,
        }
    }

    pub(super) fn misuse(message: impl Display) -> Self {
        Self {
            is_misuse: true,
            ..Self::new(message)
        }
    }

    /// The same refusal, said of one of several inputs.
    pub(super) fn about(self, name: &str) -> Self {
        Self {
            message: format!("{name}: {}", self.message),
            ..self
        }
    }

    /// A JSON object with `message`, `misuse` and the `warnings` that failed a strict job.
    pub fn to_json(&self) -> String {
        let fields = json!({
            "message": self.message,
            "misuse": self.is_misuse,
            "warnings": coded(&self.warnings),
        });
        fields.to_string()
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let refusal = Self::new(&error);
        match error {
            Error::Warned(warnings) => Self {
                warnings,
                ..refusal
            },
            _ => refusal,
        }
    }
}
