//! An estimate in the form in which it is kept between blades.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::estimate::Estimate;
use super::mill;
use super::sensor::SensorModel;

#[derive(Deserialize, Serialize)]
pub struct Stored {
    #[serde(flatten)]
    sensor: SensorModel,
    mean: Vec<f64>,
    prior_variances: Vec<f64>,
    /// The whole matrix, column by column.
    covariance: Vec<f64>,
}

impl From<Estimate> for Stored {
    fn from(Estimate { sensor, mean, covariance, prior_variances, .. }: Estimate) -> Self {
        let covariance = covariance.as_slice().into();
        Self { sensor, mean: mean.data.into(), prior_variances: prior_variances.data.into(), covariance }
    }
}

impl TryFrom<Stored> for Estimate {
    type Error = &'static str;

    fn try_from(Stored { sensor, mean, prior_variances, covariance }: Stored) -> Result<Self, Self::Error> {
        let terms = mill::TERMS + sensor.prior_sigmas().count();
        if [mean.len(), prior_variances.len()] != [terms; 2] || covariance.len() != terms * terms {
            return Err("the estimate has not one weight for each term");
        }
        let covariance = DMatrix::from_vec(terms, terms, covariance);
        if covariance.clone().cholesky().is_none() || prior_variances.iter().any(|&variance| variance <= 0.0) {
            return Err("the estimate's variances are not all positive");
        }
        Ok(Self {
            sensor,
            mean: mean.into(),
            covariance,
            prior_variances: prior_variances.into(),
            places: Vec::new(),
            film_mm: 0.0,
        })
    }
}
