"""Which of a method's settings act on its run, given the others."""

from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver


def acting(solver: Solver) -> set[str]:
    """The names of the settings that are worth a control, a sweep or a mention."""
    given = solver.as_dict()
    if not isinstance(solver, RelaxationSolver):
        return set(given)
    by_residual, by_sfista = given.get("mu_rule") == "residual", given.get("schedule") == "sfista"
    # Remark 2 reads σ too.
    is_paired = isinstance(solver, Gimspg) and None in (solver.alpha, solver.h)
    idle = {
        "alpha": by_sfista,
        "beta": by_sfista,
        "restart": not by_sfista,
        "sigma": by_residual and not is_paired,
        "mu_test": given.get("mu_rule") != "paper",
        "gamma": not by_residual,
        "rho_cap": not by_residual,
        "fallback": not given.get("guard"),
        "mu_factor": not by_residual,
        "quantile": solver.loss != "quantile",
        "quartic": given.get("kernel") != "quartic",
    }
    return {name for name in given if not idle.get(name)}
