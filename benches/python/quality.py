"""How good an answer each optimiser finds on COCO's BBOB functions, and how soon."""

import time

import solvers
from problems import BUDGETS, Exact

SOLVERS = {
    "diffevo.minimize": solvers.with_diffevo,
    "SciPy's differential_evolution": solvers.with_scipy,
    "SciPy's SLSQP": solvers.with_slsqp,
    "NLopt's BOBYQA": solvers.with_bobyqa,
    "CMA-ES": solvers.with_cma,
    "lq-CMA-ES": solvers.with_lq_cma,
}


def main() -> None:
    scores = " | ".join(f"Score at {budget:,}" for budget in BUDGETS)
    print(f"| Search | {scores} | Solved | Evaluations for each | Seconds for each |")
    print("| --- " * (len(BUDGETS) + 4) + "|")
    for name, solver in SOLVERS.items():
        cells = [name]
        for budget in BUDGETS:
            start = time.process_time()
            problems = solvers.run_all(solver, Exact, budget)
            seconds = time.process_time() - start
            cells.append(f"{solvers.score(problems):.2f}")
        solved = sum(problem.is_solved() for problem in problems)
        evaluations = sum(problem.evaluations for problem in problems)
        cells.append(f"{solved} of {len(problems)}")
        cells += [f"{evaluations / solved:,.0f}", f"{seconds / solved:.3g}"] if solved else ["", ""]
        print(f"| {' | '.join(cells)} |", flush=True)
