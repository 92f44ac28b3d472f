/// How far an evaluation may be from the smooth cost behind it, through rounding or chance.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    /// As a share of the cost.
    pub(crate) relative: f64,
    pub(crate) absolute: f64,
}

impl Noise {
    pub(crate) fn at(self, cost: f64) -> f64 {
        (self.relative * cost.abs()).max(self.absolute)
    }
}
