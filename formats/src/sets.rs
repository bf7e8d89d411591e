//! Files of coefficient sets: the catalogue's, and those that users save.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub format_version: i64,
    pub set: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub model: String,
    pub name: String,
    /// Only a formula may have none.
    pub step: Option<String>,
    pub solar_constant: Option<f64>,
    pub clear_sky: Option<Value>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub default: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub climates: Vec<String>,
    pub formula: Option<Written>,
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    pub coefficients: Table,
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    pub constants: Table,
    pub adaptation: Option<Adaptation>,
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    pub provenance: Table,
    pub source: Source,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Adaptation {
    pub slope: f64,
    pub intercept: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub region: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub note: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unconfirmed: bool,
    /// Required and written last, so that a file cut short anywhere fails to load.
    pub reference: String,
}

/// A formula as it is written down, by a user or in a file.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Written {
    pub kind: String,
    pub expression: String,
    /// The names that are columns of the station; `None` for all that are no predictor. A file lists
    /// them, so that it keeps its meaning when a later release adds a predictor of such a name.
    pub columns: Option<Vec<String>>,
    /// The least and the greatest value of some coefficients, by name.
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    pub bounds: Table,
}

/// Why a text cannot be read.
pub struct Damage {
    pub line: Option<usize>,
    pub detail: String,
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, Damage> {
    toml::from_str(text).map_err(|error| {
        let before = error.span().map(|span| &text.as_bytes()[..span.start.min(text.len())]);
        let line = before.map(|bytes| 1 + bytes.iter().filter(|&&byte| byte == b'\n').count());
        Damage { line, detail: error.message().trim().into() }
    })
}

impl File {
    /// The version that a text declares, whatever form the rest of it has.
    pub fn version_of(text: &str) -> Result<Option<i64>, Damage> {
        #[derive(Deserialize)]
        struct Header {
            format_version: Option<i64>,
        }
        read(text).map(|header: Header| header.format_version)
    }

    pub fn from_toml(text: &str) -> Result<File, Damage> {
        read(text)
    }

    pub fn to_toml(&self) -> Result<String, toml::ser::Error> {
        toml::to_string(self)
    }
}
