"""Formulas for α, β and h, such as "j/(j + c) where c=7".

They come from strangers' links. So the whole text is checked against a short list of what is
allowed before any of it is evaluated, and every value is a float, which bounds the work.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from simpleeval import SimpleEval

from gimspg.core.errors import InputError

LONGEST = 200
"""Characters."""
_RESERVED = ("k", "j", "mu", "mu0", "mu_prev", "alpha")
STATE_NAMES = (*_RESERVED, "rho", "change", "curvature", "slope", "alpha_prev", "h_prev")
"""A constant may take one of the later names and hide it, since saved links have such ones."""
_STRAY = re.compile(r"[^A-Za-z0-9_ .,+*/%()=<>-]")
_WHERE = re.compile(r"\bwhere\b")
_CONSTANT = re.compile(r"\s*([A-Za-z][A-Za-z0-9_]*)\s*=\s*(\S+)\s*")


class RuleError(InputError):
    """A rule for α, β or h cannot be used. `part` is "alpha", "beta" or "h"."""

    def __init__(self, message: str, part: str = "") -> None:
        super().__init__(message)
        self.part = part


def _finite(function: Callable[..., Any]) -> Callable[..., float]:
    """Python lets a product overflow to infinity in silence, and `min` would then hide it."""

    def checked(*arguments: float) -> float:
        value = float(function(*arguments))
        if not math.isfinite(value):
            raise OverflowError
        return value

    return checked


_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: _finite(operator.add),
    ast.Sub: _finite(operator.sub),
    ast.Mult: _finite(operator.mul),
    ast.Div: _finite(operator.truediv),
    ast.Mod: _finite(operator.mod),
    ast.Pow: _finite(math.pow),
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_COMPARISONS: dict[type, Callable[..., float]] = {
    ast.Lt: _finite(operator.lt),
    ast.LtE: _finite(operator.le),
    ast.Gt: _finite(operator.gt),
    ast.GtE: _finite(operator.ge),
}
"""They give 1 or 0, so that a product with one is a switch."""
_OF_SEVERAL = (min, max)
_OF_ONE = (abs, math.sqrt, math.exp, math.log, math.floor)
FUNCTIONS = {function.__name__: _finite(function) for function in (*_OF_SEVERAL, *_OF_ONE)}


class Formula:
    """The text, checked once, as a function of a mapping from `names` to floats.

    Both the check and a call raise ValueError, with a clause that says what is wrong.
    """

    def __init__(self, text: str, names: Collection[str]) -> None:
        self._tree, self._constants, self.uses = _parsed(text, tuple(names))
        self._evaluator = SimpleEval(_OPERATORS | _COMPARISONS, FUNCTIONS, names={})

    def __call__(self, values: Mapping[str, Any]) -> float:
        self._evaluator.names = {name: float(values[name]) for name in self.uses} | self._constants
        try:
            return float(self._evaluator.eval("", previously_parsed=self._tree))
        except OverflowError:
            raise ValueError("overflows") from None
        except ZeroDivisionError:
            raise ValueError("divides by zero") from None
        except ValueError:
            raise ValueError("takes a root, power or logarithm that has no real value") from None


def constants_of(text: str) -> dict[str, float]:
    """The named constants after "where", in the order written."""
    _, *clauses = _WHERE.split(text, maxsplit=1)
    constants: dict[str, float] = {}
    for item in clauses[0].split(",") if clauses else ():
        match = _CONSTANT.fullmatch(item)
        value = as_number(match[2]) if match else None
        if not match or value is None or not math.isfinite(value):
            raise ValueError(f"has {item.strip()!r} after 'where'; write constants as in c=7, d=2")
        if match[1] in (*_RESERVED, *FUNCTIONS, *constants):
            raise ValueError(f"names a constant {match[1]!r}, which is taken; choose another name")
        constants[match[1]] = value
    return constants


def with_constant(text: str, name: str, value: float) -> str:
    """The formula with another value for one of its named constants."""
    constants = constants_of(text)
    if name not in constants:
        raise InputError(f"The formula {text!r} has no constant {name!r}. Add 'where {name}=1'.")
    constants[name] = float(value)
    listed = ", ".join(f"{key}={number!r}".removesuffix(".0") for key, number in constants.items())
    return f"{_WHERE.split(text)[0].strip()} where {listed}"


def as_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


class _Parsed(NamedTuple):
    tree: ast.expr
    constants: dict[str, float]
    uses: frozenset[str]


@lru_cache(maxsize=256)
def _parsed(text: str, names: tuple[str, ...]) -> _Parsed:
    if len(text) > LONGEST:
        raise ValueError(f"is too long: it has {len(text):,} characters, and may have {LONGEST}")
    if stray := _STRAY.search(text.strip()):
        hint = "write ** for a power" if stray[0] == "^" else "take it out"
        raise ValueError(f"uses {stray[0]!r}, which is not allowed; {hint}")
    constants, expression = constants_of(text), _WHERE.split(text)[0].strip()
    try:
        tree = ast.parse(expression, mode="eval").body
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise ValueError("cannot be read; check its brackets, and write 2*k for 2k") from None
    return _Parsed(tree, constants, _checked(tree, (*names, *constants)).difference(constants))


def _checked(node: ast.expr, names: tuple[str, ...]) -> frozenset[str]:
    """The names under this node. Its numbers become floats."""
    match node:
        case ast.Constant(int() | float() as value) if not isinstance(value, bool):
            if not abs(value) < 1e308:
                raise ValueError("has a number that overflows")
            node.value, operands = float(value), []
        case ast.Name(name) if name in names:
            return frozenset([name])
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            operands = [operand]
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            operands = [left, right]
        case ast.Compare(left, [sign], [right]) if type(sign) in _COMPARISONS:
            operands = [left, right]
        case ast.Call(ast.Name(name), operands, []) if name in FUNCTIONS:
            takes_several = name in (function.__name__ for function in _OF_SEVERAL)
            if not operands or takes_several != (len(operands) > 1):
                wanted = "two or more arguments" if takes_several else "one argument"
                raise ValueError(f"calls {name} wrongly: it takes {wanted}")
        case _:
            raise ValueError(
                f"uses {ast.unparse(node)!r}, which is not allowed; it may use numbers, "
                f"{', '.join(names)}, + - * / ** % < > and {', '.join(FUNCTIONS)}"
            )
    return frozenset().union(*(_checked(operand, names) for operand in operands))
