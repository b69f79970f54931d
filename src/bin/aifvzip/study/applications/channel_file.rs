//! A channel as it is named on the command line or written in JSON.

use std::path::Path;

use aifvzip::applications::channel::{Channel, Edge, MAX_COST};
use anyhow::{Context, Result};
use num_traits::ToPrimitive;
use serde_json::{Value, json};

use crate::study::read::{DecimalMark, Document, Json, excerpt, parse_number, strict_json};
use crate::text::path_name;

const EDGE_FORM: &str = r#"an edge is [letter, cost, next state], as in ["0", 1, 0]"#;

/// `name` is `rll:d,k`, or else a file.
pub fn read(name: &Path) -> Result<Channel> {
    let lowercase = name.to_string_lossy().to_ascii_lowercase();
    // A near miss, such as `rll(2,7)` or `2,7`, is better told the form than that no file exists.
    let is_near_miss = lowercase.contains(',') && !name.exists();
    if lowercase.starts_with("rll:") || lowercase == "rll" || is_near_miss {
        run_length_limit(&lowercase).with_context(|| format!("--channel {}", path_name(name)))
    } else {
        Document::load(name, None, from_json)
    }
}

/// The form that [`read`] takes as the member "channel".
pub fn to_json(channel: &Channel) -> Value {
    let edge = |edge: &Edge| json!([edge.letter, edge.cost, edge.next]);
    channel.states().iter().map(|edges| Value::from_iter(edges.iter().map(edge))).collect()
}

fn run_length_limit(name: &str) -> Result<Channel> {
    let parse = || {
        let (shortest, longest) = name.strip_prefix("rll:")?.split_once(',')?;
        let longest = match longest.trim() {
            "inf" | "∞" => None,
            number => Some(number.parse().ok()?),
        };
        Some(Channel::run_length_limited(shortest.trim().parse().ok()?, longest))
    };
    let expected = "expected the least and most zeros between ones, as rll:2,7 or rll:1,inf";
    Ok(parse().context(expected)??)
}

fn from_json(document: &Document) -> Result<Channel> {
    let strict = strict_json(document)?;
    let root = Json::parse(&strict)?;
    let states = root.member("channel")?.unwrap_or(root).items().ok_or_else(|| {
        root.error(r#"expected {"channel": [...]}, with an array of edges for each state"#)
    })?;
    let read_state = |(state, edges): (usize, Json)| {
        let items = edges.items().filter(|items| items.iter().all(|item| !item.is_scalar()));
        let items = items.ok_or_else(|| {
            edges.error(format!("state {state} must be an array of edges, and {EDGE_FORM}"))
        })?;
        items.into_iter().map(|edge| read_edge(state, edge)).collect()
    };
    Ok(Channel::new(states.into_iter().enumerate().map(read_state).collect::<Result<_>>()?)?)
}

fn read_edge(state: usize, edge: Json) -> Result<Edge> {
    let fields = edge.items().filter(|fields| fields.iter().all(|field| field.is_scalar()));
    let Some(&[letter, cost, next]) = fields.as_deref() else {
        return Err(edge.error(format!("state {state}: {EDGE_FORM}")));
    };
    let whole = |field: Json, rule: &str| {
        let number = parse_number(&field.text(), DecimalMark::Point).ok();
        let whole = number.filter(|number| number.is_integer()).and_then(|n| n.numer().to_u32());
        let (letter, found) = (excerpt(&letter.text()), excerpt(&field.text()));
        whole.ok_or_else(|| {
            field.error(format!("state {state}, letter {letter}: {rule}, not {found}"))
        })
    };
    let cost = whole(cost, &format!("a cost must be a whole number from 1 to {MAX_COST}"))?;
    let next = whole(next, "the next state must be its place in the list, from 0")?;
    Ok(Edge::new(letter.text(), cost, next as usize))
}
