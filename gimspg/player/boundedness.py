"""Whether a rule for α or h is known to stay bounded, as the guard's theorem asks.

No run can show that, so a formula is evaluated on intervals that hold all that it can read.
"""

import ast
import re
from collections.abc import Mapping
from math import inf, isfinite, isnan
from typing import Any

from gimspg.parts.formula import constants_of

Interval = tuple[float, float]
ANY, UNIT, POSITIVE = (-inf, inf), (0.0, 1.0), (0.0, inf)
READINGS = {
    **dict.fromkeys(("k", "j", "mu", "mu0", "mu_prev", "rho", "alpha", "h_prev"), POSITIVE),
    "curvature": UNIT,
    "slope": (-1.0, 1.0),
}
FALLING_MU = ("mu / mu_prev", "mu / mu0")


def is_bounded(alpha: Any, h: Any) -> bool:
    """False means only that it is not known. A part that is None follows β, which is at most 1."""
    # By induction: if α ≤ 1 gives α ≤ 1 at the next step, it holds at all of them.
    alphas = _range(alpha, READINGS | {"alpha_prev": UNIT})
    if alphas[1] > 1:
        alphas = _range(alpha, READINGS | {"alpha_prev": POSITIVE})
    known = READINGS | dict.fromkeys(("alpha", "alpha_prev"), (0.0, alphas[1]))
    return isfinite(alphas[1]) and isfinite(_range(h, known)[1])


def _range(rule: Any, known: Mapping[str, Interval]) -> Interval:
    if not isinstance(rule, str):
        return ANY if callable(rule) else (0.0, rule or 1.0)
    constants = {name: (value, value) for name, value in constants_of(rule).items()}
    formula = ast.parse(re.split(r"\bwhere\b", rule)[0].strip(), mode="eval").body
    return _of(formula, {**known, **constants})


def _of(node: ast.expr, known: Mapping[str, Interval]) -> Interval:
    match node:
        case ast.Constant(int() | float() as value):
            return value, value
        case ast.Name(name):
            return known.get(name, ANY)
        case ast.Compare():
            return UNIT
        case ast.UnaryOp(ast.USub(), operand):
            return _product(_of(operand, known), (-1, -1))
        case ast.Call(ast.Name("min" | "max" as name), operands):
            lows, highs = zip(*(_of(each, known) for each in operands), strict=True)
            return (min(lows), min(highs)) if name == "min" else (max(lows), max(highs))
        case ast.Call(ast.Name("sqrt"), [operand]):
            return _power(_of(operand, known), (0.5, 0.5))
        case ast.Call(ast.Name("exp"), [operand]) if _of(operand, known)[1] <= 0:
            return UNIT
        case ast.BinOp(left, ast.Div(), right):
            return UNIT if ast.unparse(node) in FALLING_MU else _quotient(left, right, known)
        case ast.BinOp(left, operator, right):
            return _combined(_of(left, known), operator, _of(right, known))
    return ANY


def _combined(left: Interval, operator: ast.operator, right: Interval) -> Interval:
    match operator:
        case ast.Add():
            return left[0] + right[0], left[1] + right[1]
        case ast.Sub():
            return left[0] - right[1], left[1] - right[0]
        case ast.Mult():
            return _product(left, right)
        case ast.Pow():
            return _power(left, right)
        case ast.Mod() if right[0] > 0:
            return 0.0, right[1]
    return ANY


def _product(left: Interval, right: Interval) -> Interval:
    # An infinite end is never reached, so zero times it is zero.
    ends = [0.0 if isnan(x * y) else x * y for x in left for y in right]
    return min(ends), max(ends)


def _power(base: Interval, exponent: Interval) -> Interval:
    if base[0] < 0:
        return ANY
    try:
        ends = [float(x) ** y for x in base for y in exponent]
    except ArithmeticError:
        return POSITIVE
    return min(ends), max(ends)


def _quotient(top: ast.expr, bottom: ast.expr, known: Mapping[str, Interval]) -> Interval:
    """Intervals alone lose that j/(j + 3) is at most 1, so (a·x + b)/(x + c) is a case apart."""
    match bottom:
        case ast.BinOp(one, ast.Add(), other):
            for x, c in ((one, other), (other, one)):
                least = _of(c, known)[0]
                if isinstance(x, ast.Name) and _of(x, known)[0] >= 0 and least > 0:
                    return _share(top, x.id, least, known)
    low, high = _of(bottom, known)
    return _product(_of(top, known), (1 / high, 1 / low)) if low > 0 else ANY


def _share(top: ast.expr, x: str, c: float, known: Mapping[str, Interval]) -> Interval:
    """Of top/(x + c), for any x ≥ 0 and any larger c."""
    match top:
        case ast.Name(name) if name == x:
            return UNIT
        case ast.BinOp(left, ast.Mult(), right):
            return _product(_of(left, known), _share(right, x, c, known))
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            return _combined(_share(left, x, c, known), sign, _share(right, x, c, known))
    return _product(_of(top, known), (0.0, 1 / c))
