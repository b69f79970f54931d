//! The value of `--range`.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::str::FromStr;

/// Positions in the restored bytes: `START:END`, where the end is excluded and either may be absent.
#[derive(Clone, Copy)]
pub struct ByteRange {
    start: u64,
    end: Option<u64>,
}

impl FromStr for ByteRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let position = |digits: &str| {
            let parsed = (!digits.is_empty()).then(|| digits.parse::<u64>()).transpose();
            parsed.map_err(|_| format!("'{digits}' is not a number of bytes"))
        };
        let (start, end) =
            text.split_once(':').ok_or("expected START:END, as in 100:200, 100: or :200")?;
        let (start, end) = (position(start)?.unwrap_or(0), position(end)?);
        match end {
            Some(end) if end < start => {
                Err("it ends before it starts; END is a position, not a length".into())
            }
            _ => Ok(Self { start, end }),
        }
    }
}

impl fmt::Display for ByteRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.start)?;
        self.end.map_or(Ok(()), |end| write!(f, "{end}"))
    }
}

impl RangeBounds<u64> for ByteRange {
    fn start_bound(&self) -> Bound<&u64> {
        Bound::Included(&self.start)
    }

    fn end_bound(&self) -> Bound<&u64> {
        self.end.as_ref().map_or(Bound::Unbounded, Bound::Excluded)
    }
}
