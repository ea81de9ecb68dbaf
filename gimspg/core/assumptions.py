"""The paper's conditions on the parameters, for L̃ = 1."""

REMARK_2_MARGIN = 0.98
# Remark 2 meets the bound 1/h ≤ α/β with equality, so rounding must not decide it.
ROUNDING = 1e-12


def remark_2(beta: float, sigma: float) -> tuple[float, float]:
    """The α and h that Remark 2 pairs with β."""
    h = (1 + 2**sigma * beta) / REMARK_2_MARGIN
    return beta / h, h


def descent_margin(
    alpha: float, beta: float, h: float, sigma: float, mu_ratio: float, modulus: float = 1.0
) -> float:
    """The largest ε that Assumption 4 admits when μ_k/μ_{k+1} is `mu_ratio`; it holds if ε > 0.

    With a kernel's strong convexity `modulus` ϱ this is Assumption 5. The bounds on 1/h are
    multiplied out, so β = 0 and β = 1 put no bound on h and divide by nothing.
    """
    if not 0 <= beta <= 1 or alpha < 0 or beta > alpha * h * (1 + ROUNDING):
        return 0.0
    from_alpha = (modulus - alpha * (1 + 2**sigma)) / 2**sigma
    from_step = (modulus - alpha - (1 - beta) / h) / mu_ratio - alpha
    return max(min(from_alpha, from_step), 0.0)


def assumption_4_held(
    used: tuple[float, float, float],
    following: tuple[float, float, float],
    sigma: float,
    mu_ratio: float,
) -> bool:
    """On one step, given its α, β and h and the next step's: neither α nor h may rise."""
    settles = following[0] <= used[0] and following[2] <= used[2]
    return settles and descent_margin(*used, sigma, mu_ratio) > 0


def assumption_4_holds(alpha: float, beta: float, h: float, sigma: float) -> bool:
    """For constant parameters, at the ratio 2^σ that Remark 2 takes as the worst."""
    return descent_margin(alpha, beta, h, sigma, 2**sigma) > 0


def smallest_h(alpha: float, beta: float, sigma: float) -> float | None:
    """The h of the longest step that Assumption 4 allows (with Remark 2's margin), if any."""
    room = 1 - alpha * (1 + 2**sigma)
    if room <= 0 or (alpha == 0 and beta > 0):
        return None
    # Remark 2 leaves 1 − 0.98 of room for ε; close to the edge there is less to leave.
    room = max(room - (1 - REMARK_2_MARGIN), room / 2)
    return max((1 - beta) / room, beta / alpha if beta else 0.0)
