/// Why a problem could not be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting has a value that makes no sense.
    #[error("{setting} is {value}, but must be {expected}")]
    Invalid {
        /// What was being set.
        setting: String,
        /// The offending value.
        value: String,
        /// What would have been accepted.
        expected: String,
    },
}

impl Error {
    pub(crate) fn invalid(
        setting: impl ToString,
        value: impl ToString,
        expected: impl ToString,
    ) -> Self {
        Self::Invalid {
            setting: setting.to_string(),
            value: value.to_string(),
            expected: expected.to_string(),
        }
    }
}
