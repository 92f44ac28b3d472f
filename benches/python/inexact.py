"""How good an answer each optimiser finds on rounded, noisy and mixed-integer costs."""

import solvers
from problems import BUDGETS, Exact, MixedInteger, Noisy, Printed

OURS = {"diffevo.minimize": solvers.with_diffevo}
CMA = {"CMA-ES": solvers.with_cma, "lq-CMA-ES": solvers.with_lq_cma}
MEASURES: dict[str, tuple[type[Exact], dict[str, solvers.Solver]]] = {
    "printed": (Printed, OURS | {"NLopt's BOBYQA": solvers.with_bobyqa} | CMA),
    "noisy": (Noisy, OURS | {"CMA-ES": solvers.with_cma_mean}),
    "mixint": (MixedInteger, OURS | CMA),
}


def main() -> None:
    scores = " | ".join(f"Score at {budget:,}" for budget in BUDGETS)
    print(f"| Cost | Search | {scores} |")
    print("| --- " * (len(BUDGETS) + 2) + "|")
    for measure, (kind, contenders) in MEASURES.items():
        for name, solver in contenders.items():
            runs = (solvers.run_all(solver, kind, budget) for budget in BUDGETS)
            scores = " | ".join(f"{solvers.score(problems):.2f}" for problems in runs)
            print(f"| {measure} | {name} | {scores} |", flush=True)
