//! The pipeline.
use crate::support::Support;
use crate::{BlackBox, Error, Interpolation, Interpolator};
pub(crate) fn run(
    _: &Interpolator,
    _: &dyn BlackBox,
    _: Option<&Support>,
) -> Result<Interpolation, Error> {
    Err(Error::NotAPolynomial { attempts: 0 })
}
