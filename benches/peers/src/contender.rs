//! An optimiser chosen on the command line, ours or a peer's, held to an exact budget.

use std::convert::Infallible;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result};
use diffevo::Algorithm;
use diffevo::algorithms::{Auto, Ingredient, by_name};
use diffevo::engine::{Bounds, Engine};

use crate::nlopt::{self, Method};
use crate::referee::{Best, Referee};
use crate::rivals::{self, Task};

pub const DEFAULT_FIELD: &str = "auto,l-shade,jso,l-srtde,metalforge,genoxide,genoxide-l-shade";
pub const CONSTRAINED_FIELD: &str = "auto,l-shade,slsqp,cobyla";

const INGREDIENTS: [(&str, Ingredient); 13] = [
    ("descents", Ingredient::Descents),
    ("hops", Ingredient::Hops),
    ("magnitudes", Ingredient::Magnitudes),
    ("axis-scan", Ingredient::AxisScan),
    ("centroid", Ingredient::Centroid),
    ("shade", Ingredient::Shade),
    ("srtde", Ingredient::Srtde),
    ("epsilon-level", Ingredient::EpsilonLevel),
    ("restarts", Ingredient::Restarts),
    ("model-search", Ingredient::ModelSearch),
    ("lattice-search", Ingredient::LatticeSearch),
    ("projection", Ingredient::Projection),
    ("response-surface", Ingredient::ResponseSurface),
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
    Local(Method),
}

impl FromStr for Contender {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let kind = match name {
            "metalforge" => Kind::Peer(|task, cost| rivals::metalforge_l_shade(task, cost)),
            "genoxide" => Kind::Peer(|task, cost| rivals::genoxide_default(task, cost)),
            "genoxide-l-shade" => Kind::Peer(|task, cost| rivals::genoxide_l_shade(task, cost)),
            "slsqp" => Kind::Local(Method::Slsqp),
            "cobyla" => Kind::Local(Method::Cobyla),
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

    pub fn takes_constraints(&self) -> bool {
        !matches!(self.kind, Kind::Peer(_))
    }

    /// The answer within the budget, if it is feasible. A run may end once it has reached `enough`.
    pub fn solve(
        &self,
        task: Task,
        enough: f64,
        mut objective: impl FnMut(&[f64], &mut [f64]) -> f64 + Send,
    ) -> Result<Option<Best>> {
        let algorithm = match &self.kind {
            Kind::Ours(algorithm) => algorithm,
            Kind::Peer(run) => {
                let referee = Referee::new(task, enough, &mut objective);
                run(task, &|x| referee.evaluate(x, &mut []))?;
                return Ok(referee.into_best());
            }
            Kind::Local(method) => {
                let referee = Referee::new(task, enough, &mut objective);
                nlopt::restarted(*method, task, &referee);
                return Ok(referee.into_best());
            }
        };
        let bounds = Bounds::new(task.bounds.iter().copied())?.with_integers(0..task.integers)?;
        let settings = Engine::builder().seed(task.seed).budget(task.budget).target(enough);
        let engine = settings.constraints(task.constraints.to_vec()).start(bounds, algorithm)?;
        let best =
            engine.try_run_constrained(|x, values| Ok::<_, Infallible>(objective(x, values)));
        let best = best.ok().filter(|best| best.is_feasible());
        Ok(best.map(|best| Best { point: best.point().to_vec(), cost: best.cost() }))
    }
}
