//! Scales and their ticks.

/// A range of values with a margin on both sides.
pub struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    pub fn covering(values: impl Iterator<Item = f64> + Clone) -> Self {
        let low = values.clone().fold(f64::INFINITY, f64::min);
        let high = values.fold(f64::NEG_INFINITY, f64::max);
        let margin = ((high - low) * 0.07).max(0.05);
        Self { low: low - margin, high: high + margin }
    }

    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// At most nine round values, evenly spaced.
    pub fn linear_ticks(&self) -> impl Iterator<Item = f64> {
        let step = round_numbers().find(|step| (self.high - self.low) / step < 9.0).unwrap_or(1.0);
        let multiples = (self.low / step).ceil() as i32..=(self.high / step).floor() as i32;
        multiples.map(move |multiple| f64::from(multiple) * step)
    }

    /// The round values on an axis of base-10 logarithms; only the powers of ten on a long one.
    pub fn log_ticks(&self) -> impl Iterator<Item = f64> {
        let values = round_numbers().step_by(if self.high - self.low > 2.5 { 3 } else { 1 });
        values.filter(|value| (self.low..self.high).contains(&value.log10()))
    }
}

/// 0.01, 0.02, 0.05, 0.1 and so on.
fn round_numbers() -> impl Iterator<Item = f64> {
    (-2..6).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
}
