//! Codes as `verify` and `explain` read them from JSON.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use aifvzip::code::{Code, CodeError, Codeword};
use anyhow::{Result, anyhow, bail, ensure};
use num_traits::ToPrimitive;

use super::distribution::Distribution;
use super::named_code::NamedCode;
use super::read::{DecimalMark, Document, Json, excerpt, parse_number, strict_json};
use super::show::note;

/// The counts that `solve` recorded. A fault in them does not make the code invalid.
pub type RecordedCounts = Result<Option<Vec<u64>>>;

/// Trees as a file gives them, not yet checked against the definitions.
pub struct CodeFile {
    /// In the order of `T_0`.
    symbols: Vec<String>,
    trees: Vec<Vec<Codeword>>,
    /// The trees that the file marks as stand-ins.
    stand_ins: Vec<usize>,
    counts: RecordedCounts,
}

impl CodeFile {
    /// Reads a file, or standard input for `-`, and checks its code.
    pub fn load(path: &Path) -> Result<(NamedCode, RecordedCounts)> {
        Document::load(path, None, |document| {
            document.note().inspect(|guess| note(guess));
            let file = Self::read(document)?;
            Ok((file.check()?, file.counts))
        })
    }

    fn read(document: &Document) -> Result<Self> {
        let document = strict_json(document)?;
        let root = only_code(Json::parse(&document)?)?;
        let trees = root.member("trees")?.unwrap_or(root).items().ok_or_else(|| {
            root.error(r#"expected {"trees": [...]}, with an array of codewords for each tree"#)
        })?;
        let trees = trees.into_iter().enumerate().map(read_tree).collect::<Result<Vec<_>>>()?;
        let symbols: Vec<_> = trees.iter().take(1).flatten().map(|e| e.symbol.clone()).collect();
        let trees = trees.into_iter().enumerate().map(|(k, entries)| arrange(k, entries, &symbols));
        let marked = root.member("stand_in_trees")?.and_then(Json::items).unwrap_or_default();
        Ok(Self {
            stand_ins: marked.into_iter().filter_map(|tree| tree.text().parse().ok()).collect(),
            trees: trees.collect::<Result<_>>()?,
            counts: read_counts(root, &symbols),
            symbols,
        })
    }

    /// Checks the definitions. The error's source is a [`CodeError`].
    fn check(&self) -> Result<NamedCode> {
        let code = Code::new(self.trees.clone()).map_err(|error| {
            let holders: Vec<_> = match &error {
                CodeError::Node { tree, node, .. } => (self.trees[*tree].iter().zip(&self.symbols))
                    .filter(|(word, _)| word.to_string() == *node)
                    .map(|(_, symbol)| excerpt(symbol))
                    .collect(),
                _ => Vec::new(),
            };
            anyhow::Error::new(error).context(match &holders[..] {
                [] => "invalid code".to_owned(),
                _ => format!("invalid code at {}", holders.join(" and ")),
            })
        })?;
        // A mark is believed only if no other tree leads to the one that bears it.
        let is_marked = |tree: &usize| *tree > 0 && self.stand_ins.contains(tree);
        let trees = 0..self.trees.len();
        let sound = trees.clone().filter(|tree| !is_marked(tree)).flat_map(|k| &self.trees[k]);
        let is_apart = sound.map(Codeword::degree).all(|next_tree| !is_marked(&next_tree));
        let stand_ins = trees.filter(|tree| is_apart && is_marked(tree)).collect();
        Ok(NamedCode { code, symbols: self.symbols.clone(), stand_ins })
    }
}

/// The one code in what `info --trees --json` prints; any other value as it is.
fn only_code(root: Json) -> Result<Json> {
    let (mut codes, mut is_listing) = (Vec::new(), false);
    for archive in root.items().unwrap_or(vec![root]) {
        let listed = archive.member("codes")?.and_then(Json::items);
        is_listing |= listed.is_some();
        codes.extend(listed.into_iter().flatten());
    }
    match codes[..] {
        _ if !is_listing => Ok(root),
        [code] => Ok(code),
        [] => bail!("this listing holds no code"),
        _ => {
            bail!("this listing holds {} codes; give one, as from jq '.[0].codes[0]'", codes.len())
        }
    }
}

struct Entry<'a> {
    json: Json<'a>,
    symbol: String,
    codeword: Codeword,
}

fn read_tree<'a>((tree, json): (usize, Json<'a>)) -> Result<Vec<Entry<'a>>> {
    let entries = json.items().ok_or_else(|| json.error(format!("T_{tree} is not an array")))?;
    entries.into_iter().map(|entry| read_entry(tree, entry)).collect()
}

fn read_entry(tree: usize, json: Json) -> Result<Entry> {
    let required = |key: &str| match json.member(key)? {
        Some(value) if value.is_scalar() => Ok(value.text()),
        _ => Err(json.error(format!("T_{tree}: an entry lacks the string {key:?}"))),
    };
    let (symbol, bits) = (required("symbol")?, required("codeword")?);
    let fault =
        |cause: String| json.error(format!("T_{tree}, symbol {}: {cause}", excerpt(&symbol)));
    let degree = json.member("degree")?.map_or("0".into(), Json::text);
    let degree = (whole_number(&degree).and_then(|degree| degree.try_into().ok()))
        .ok_or_else(|| fault(format!("the degree {} is not a tree's number", excerpt(&degree))))?;
    let bits = if bits == "ε" { "" } else { bits.trim() };
    let codeword = Codeword::parse(bits, degree).map_err(|error| fault(error.to_string()))?;
    Ok(Entry { json, symbol, codeword })
}

/// Puts a tree's codewords in the order of `symbols`, which it must list once each.
fn arrange(tree: usize, entries: Vec<Entry>, symbols: &[String]) -> Result<Vec<Codeword>> {
    let listed: HashSet<_> = entries.iter().map(|entry| &entry.symbol).collect();
    // The symbol that is missing is most likely the one that was misspelt.
    let unknown = match symbols.iter().find(|symbol| !listed.contains(symbol)) {
        Some(missing) => format!(" where T_0 has {}", excerpt(missing)),
        None => ", which T_0 lacks".into(),
    };
    let mut places: HashMap<_, _> = symbols.iter().map(|symbol| (symbol, None)).collect();
    for Entry { json, symbol, codeword } in entries {
        let fault = |cause: &str| {
            json.error(format!("T_{tree} lists the symbol {}{cause}", excerpt(&symbol)))
        };
        let place = places.get_mut(&symbol).ok_or_else(|| fault(&unknown))?;
        if place.replace(codeword).is_some() {
            return Err(fault(" twice"));
        }
    }
    let take = |symbol: &String| {
        let codeword = places.remove(symbol).flatten();
        codeword
            .ok_or_else(|| anyhow!("T_{tree} has no codeword for the symbol {}", excerpt(symbol)))
    };
    symbols.iter().map(take).collect()
}

/// The count of each of `symbols`. The key "symbols" names the counts, or else they go by position.
fn read_counts(root: Json, symbols: &[String]) -> Result<Option<Vec<u64>>> {
    let list = |key| -> Result<_> { Ok(root.member(key)?.and_then(Json::items)) };
    let Some(counts) = list("counts")? else { return Ok(None) };
    let read = |count: Json| {
        let text = count.text();
        whole_number(&text).ok_or_else(|| count.error(format!("{} is not a count", excerpt(&text))))
    };
    let counts = counts.into_iter().map(read).collect::<Result<Vec<_>>>()?;
    let names = list("symbols")?.map(|names| names.into_iter().map(Json::text).collect());
    let names: Vec<_> = names.unwrap_or_else(|| symbols.to_vec());
    ensure!(names.len() == counts.len(), "{} counts for {} symbols", counts.len(), names.len());
    ensure!(counts.iter().any(|&count| count > 0), "every count is zero");
    Distribution { symbols: names, counts, is_named: true, ..Distribution::default() }
        .counts_for(symbols)
        .map(Some)
}

/// Takes `12.0` and `1.2e1` too, as programs that know only floats write them.
fn whole_number(text: &str) -> Option<u64> {
    let number = parse_number(text, DecimalMark::Point).ok()?;
    number.is_integer().then(|| number.to_u64())?
}
