//! An optimiser chosen on the command line, ours or a peer's, held to an exact budget.

use std::str::FromStr;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use diffevo::algorithms::{Auto, Ingredient, by_name};
use diffevo::{Algorithm, Search};

use crate::rivals::{self, Task};

pub const DEFAULT_FIELD: &str = "auto,l-shade,jso,l-srtde,metalforge,genoxide,genoxide-l-shade";

const INGREDIENTS: [(&str, Ingredient); 8] = [
    ("descents", Ingredient::Descents),
    ("hops", Ingredient::Hops),
    ("magnitudes", Ingredient::Magnitudes),
    ("axis-scan", Ingredient::AxisScan),
    ("centroid", Ingredient::Centroid),
    ("shade", Ingredient::Shade),
    ("epsilon-level", Ingredient::EpsilonLevel),
    ("restarts", Ingredient::Restarts),
];

type Peer = fn(Task, &(dyn Fn(&[f64]) -> f64 + Sync)) -> Result<u64>;

#[derive(Clone, Debug)]
pub struct Contender {
    pub name: String,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Ours(Arc<dyn Algorithm>),
    Peer(Peer),
}

impl FromStr for Contender {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let kind = match name {
            "metalforge" => Kind::Peer(|task, cost| rivals::metalforge_l_shade(task, cost)),
            "genoxide" => Kind::Peer(|task, cost| rivals::genoxide_default(task, cost)),
            "genoxide-l-shade" => Kind::Peer(|task, cost| rivals::genoxide_l_shade(task, cost)),
            _ => Kind::Ours(match name.strip_prefix("auto-without-") {
                Some(part) => Arc::new(Auto::new().without(ingredient(part)?)),
                None => Arc::new(by_name(name)?),
            }),
        };
        Ok(Self { name: name.to_owned(), kind })
    }
}

fn ingredient(name: &str) -> Result<Ingredient> {
    let names = || INGREDIENTS.map(|known| known.0).join(", ");
    let known = INGREDIENTS.iter().find(|known| known.0 == name);
    Ok(known.with_context(|| format!("the ingredients of auto are {}", names()))?.1)
}

impl Contender {
    pub fn ours(&self) -> Option<&Arc<dyn Algorithm>> {
        if let Kind::Ours(algorithm) = &self.kind { Some(algorithm) } else { None }
    }

    /// The least cost seen within the budget. A run may end once it has reached `enough`.
    pub fn least_cost(
        &self,
        task: Task,
        enough: f64,
        cost: impl FnMut(&[f64]) -> f64 + Send,
    ) -> Result<f64> {
        match &self.kind {
            Kind::Ours(algorithm) => {
                let search = Search::new(task.bounds).algorithm(algorithm).seed(task.seed);
                Ok(search.budget(task.budget).target(enough).minimize(cost)?.cost())
            }
            Kind::Peer(run) => {
                let record = Mutex::new((cost, 0, f64::INFINITY));
                run(task, &|x| {
                    let (cost, calls, least) = &mut *record.lock().expect("no run panics");
                    *calls += 1;
                    if *calls > task.budget || *least <= enough {
                        return *least;
                    }
                    let value = cost(x);
                    *least = least.min(value);
                    value
                })?;
                Ok(record.into_inner().expect("no run panics").2)
            }
        }
    }
}
