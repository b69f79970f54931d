//! Solving for a code, running one bit by bit, and saved codes.

use aifvzip::code::{BitDecoder, BitEncoder, CodeError, Codeword};
use aifvzip::solve::SolveOptions;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, copy_to_bytes};
use crate::error::{exception, on_shared_buffers, value_error};
use crate::options::count;

/// Each tree's codewords in the order of the symbols, each as its bits and its degree.
type Trees = Vec<Vec<(String, usize)>>;

/// Becomes a `dict`. The fractions are written as `n/d`.
#[derive(IntoPyObject)]
pub struct Solution {
    symbols: Vec<usize>,
    trees: Trees,
    cost: String,
    lower_bound: String,
    optimal: bool,
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    counts: Vec<u64>,
    trees: i64,
    budget: Option<i64>,
) -> PyResult<Solution> {
    let mut options = SolveOptions::new().trees(count("trees", trees)?);
    if let Some(budget) = budget {
        options = options.budget(count("budget", budget)? as u64);
    }
    let solution = py.detach(|| aifvzip::solve::solve(&counts, &options)).map_err(value_error)?;
    let listed = |codeword: &Codeword| (codeword.to_string(), codeword.degree());
    let trees = solution.code().trees().iter();
    Ok(Solution {
        symbols: solution.symbols().to_vec(),
        trees: trees.map(|tree| tree.codewords().iter().map(listed).collect()).collect(),
        cost: solution.cost().to_string(),
        lower_bound: solution.lower_bound().to_string(),
        optimal: solution.is_optimal(),
    })
}

#[pyclass(frozen, module = "aifvzip._native")]
pub struct Code(aifvzip::code::Code);

#[pymethods]
impl Code {
    #[new]
    fn new(trees: Trees) -> PyResult<Self> {
        let parsed = |(bits, degree): &(String, usize)| Codeword::parse(bits, *degree);
        let trees: Result<_, _> =
            trees.iter().map(|tree| tree.iter().map(parsed).collect()).collect();
        trees.and_then(aifvzip::code::Code::new).map(Self).map_err(value_error)
    }

    fn encode(&self, symbols: Vec<usize>) -> PyResult<String> {
        let mut encoder = BitEncoder::new(&self.0);
        let codewords =
            symbols.into_iter().map(|symbol| encoder.push(symbol).map(Codeword::to_string));
        codewords.collect::<Result<_, _>>().map_err(value_error)
    }

    fn decode(&self, bits: &str, length: i64) -> PyResult<Vec<usize>> {
        let mut decoder = BitDecoder::new(&self.0);
        Codeword::parse(bits, 0).map_err(value_error)?.bits().for_each(|bit| decoder.push(bit));
        decoder.finish();

        let (length, mut symbols) = (count("length", length)?, Vec::new());
        symbols
            .try_reserve_exact(length)
            .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
        for _ in 0..length {
            let unfinished = CodeError::UnfinishedCodeword { tree: decoder.tree() };
            symbols.push(
                decoder.pull().and_then(|symbol| symbol.ok_or(unfinished)).map_err(value_error)?,
            );
        }
        match bits.len() as u64 - decoder.bits_consumed() {
            0 => Ok(symbols),
            left => Err(value_error(format!("{left} bit(s) are left after {length} symbol(s)"))),
        }
    }
}

#[pyclass(frozen, module = "aifvzip._native")]
pub struct SavedCode(pub aifvzip::SavedCode);

#[pymethods]
impl SavedCode {
    #[new]
    fn from_bytes(file: Buffer) -> PyResult<Self> {
        aifvzip::SavedCode::from_bytes(file.bytes()).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn train(samples: &Bound<'_, PyAny>, trees: i64) -> PyResult<Self> {
        let (py, trees, mut counts) = (samples.py(), count("trees", trees)?, [0; 256]);
        for sample in samples.try_iter()? {
            let sample: Buffer = sample?.extract()?;
            py.detach(|| aifvzip::count_bytes(sample.bytes(), &mut counts));
        }
        py.detach(|| aifvzip::SavedCode::train(&counts, trees)).map(Self).map_err(exception)
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        copy_to_bytes(py, &self.0.to_bytes())
    }

    fn id(&self) -> u32 {
        self.0.id()
    }

    fn trees(&self) -> usize {
        self.0.trees()
    }

    fn encode_message<'py>(
        &self,
        py: Python<'py>,
        message: Buffer,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let encode = || Ok(self.0.encode_message(message.bytes()));
        copy_to_bytes(py, &py.detach(|| on_shared_buffers(encode))?)
    }

    fn decode_message<'py>(
        &self,
        py: Python<'py>,
        packet: Buffer,
        max_length: Option<i64>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let max_len = max_length.map_or(Ok(usize::MAX), |cap| count("max_length", cap))?;
        let decode = || self.0.decode_message(packet.bytes(), max_len);
        copy_to_bytes(py, &py.detach(|| on_shared_buffers(decode))?)
    }
}
