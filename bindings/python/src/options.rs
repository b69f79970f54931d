//! Keyword arguments as the library's options.

use aifvzip::{ElementType, Level, Model};
use pyo3::prelude::*;

use crate::codes::SavedCode;
use crate::error::{exception, value_error};

const LEVELS: [(&str, Level); 3] =
    [("fast", Level::Fast), ("default", Level::Default), ("best", Level::Best)];
const MODELS: [(&str, Model); 2] = [("auto", Model::Auto), ("none", Model::None)];

#[pyclass(frozen, module = "aifvzip._native")]
pub struct Options(pub aifvzip::Options);

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, level, element_type, model, plain, trees, threads, code))]
    fn new(
        level: &Bound<'_, PyAny>,
        element_type: Option<&Bound<'_, PyAny>>,
        model: &Bound<'_, PyAny>,
        plain: bool,
        trees: Option<i64>,
        threads: i64,
        code: Option<&SavedCode>,
    ) -> PyResult<Self> {
        let mut options = aifvzip::Options::new()
            .level(choice("level", level, LEVELS)?)
            .model(choice("model", model, MODELS)?)
            .plain(plain)
            .threads(count("threads", threads)?);
        if let Some(name) = element_type {
            let types = ElementType::ALL.iter().map(|&element| (element.name(), element));
            options = options.element_type(choice("element_type", name, types)?);
        }
        if let Some(trees) = trees {
            options = options.max_trees(count("trees", trees)?);
            // The library checks this when it starts a frame, which is after a file has been opened.
            aifvzip::Encoder::new(std::io::sink(), &options).map_err(exception)?;
        }
        if let Some(SavedCode(code)) = code {
            options = options.code(code.clone());
        }
        Ok(Self(options))
    }
}

#[pyclass(frozen, module = "aifvzip._native")]
pub struct DecodeOptions(pub aifvzip::DecodeOptions);

#[pymethods]
impl DecodeOptions {
    #[new]
    #[pyo3(signature = (*, threads, code))]
    fn new(threads: i64, code: Option<&SavedCode>) -> PyResult<Self> {
        let options = aifvzip::DecodeOptions::new().threads(count("threads", threads)?);
        Ok(Self(match code {
            Some(SavedCode(code)) => options.code(code.clone()),
            None => options,
        }))
    }
}

/// The value that has the name `given`.
fn choice<T>(
    argument: &str,
    given: &Bound<'_, PyAny>,
    choices: impl IntoIterator<Item = (&'static str, T)> + Clone,
) -> PyResult<T> {
    let wanted = given.extract::<&str>().ok();
    let found = choices.clone().into_iter().find(|&(name, _)| Some(name) == wanted);
    found.map(|(_, value)| value).ok_or_else(|| {
        let names: Vec<_> = choices.into_iter().map(|(name, _)| format!("'{name}'")).collect();
        value_error(format!("{argument} must be one of {}, not {given:?}", names.join(", ")))
    })
}

/// Refuses a negative number with `ValueError`, where a conversion would raise `OverflowError`.
pub fn count(argument: &str, given: i64) -> PyResult<usize> {
    if given < 0 {
        return Err(value_error(format!("{argument} must not be negative, but is {given}")));
    }
    Ok(usize::try_from(given).unwrap_or(usize::MAX))
}
