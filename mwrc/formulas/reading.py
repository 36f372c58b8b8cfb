"""From the tree of a formula to its meaning, for one value of k."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from math import isfinite, log

from mwrc.formulas.algebra import (
    Sum,
    Symbol,
    alone,
    is_whole_power,
    logarithm,
    maximum,
    minimum,
    number,
)
from mwrc.formulas.syntax import SchemeError, Text
from mwrc.model.regions import USERS
from mwrc.user_input import did_you_mean

X = tuple(Symbol(f"x[{k + 1}]") for k in USERS)  # each user's SINR at the relay
Y = tuple(Symbol(f"y[{k + 1}]") for k in USERS)  # the relay's at each user
GAP = Symbol("gap", low=1.0)
T_UP, T_DOWN = Symbol("t_up", high=1.0), Symbol("t_down", high=1.0)
DELIVERED = tuple(f"R[{k + 1}]" for k in USERS)
FUNCTIONS = ("C", "log2", "sqrt", "min", "max")
RESERVED = ("x", "y", "k", "gap", "t_up", "t_down", *FUNCTIONS)
MAX_EXPONENT, LARGEST, MAX_SIZE = 16, 1e100, 20_000  # the last in characters of the normal form
_PER_NAT = 1 / log(2)
_INSTEAD = {
    **dict.fromkeys(("log", "ln", "log10"), "Write log2, or C(s) for a capacity with its gap."),
    **{f"{name}_k": f"Write {name}[k]." for name in "xy"},
    "k": "It can only be an index, as in x[k].",
    "x": "It needs a user, as in x[k].",
    "y": "It needs a user, as in y[k+1].",
    "R": "A flow can only stand on the left side.",
}


def user_in(index: ast.expr, k: int, text: Text) -> int:
    """The user that `1`, `k` or `k+1` means, counted from 0."""
    match index:
        case ast.Constant(value=int(user)) if user in (1, 2, 3) and user is not True:
            return user - 1
        case ast.Name(id="k"):
            return k
        case ast.BinOp(
            ast.Name(id="k"), ast.Add() | ast.Sub() as sign, ast.Constant(int(steps))
        ) if steps < 3:
            return (k + steps if isinstance(sign, ast.Add) else k - steps) % 3
    raise text.fault("names no user. Write 1, 2 or 3, or k, k+1 or k+2.", index)


def flows_in(side: ast.expr, k: int, text: Text) -> dict[str, float]:
    """A sum of flows: the factor of each."""
    match side:
        case ast.BinOp(left, ast.Add(), right):
            first, second = flows_in(left, k, text), flows_in(right, k, text)
            return {flow: first.get(flow, 0) + second.get(flow, 0) for flow in first | second}
        case ast.BinOp(ast.Constant() as factor, ast.Mult(), flows) | ast.BinOp(
            flows, ast.Mult(), ast.Constant() as factor
        ):
            scale = _factor(factor, text)
            return {flow: own * scale for flow, own in flows_in(flows, k, text).items()}
        case ast.BinOp(flows, ast.Div(), ast.Constant() as factor):
            scale = _factor(factor, text)
            return {flow: own / scale for flow, own in flows_in(flows, k, text).items()}
        case ast.Name(id="R"):
            raise text.fault("R needs its user, as in R[k].", side)
        case ast.Name(id=name) if name not in RESERVED:
            return {name: 1.0}
        case ast.Subscript(ast.Name(id=name), index) if name not in RESERVED:
            return {f"{name}[{user_in(index, k, text) + 1}]": 1.0}
    raise text.fault("needs a sum of flows here, such as R[k] + 2*up[k+1].", side)


def _factor(node: ast.Constant, text: Text) -> float:
    if type(node.value) not in (int, float) or not 1e-6 <= node.value <= 1e6:  # type: ignore[operator]
        raise text.fault("a flow's factor must lie between 1e-6 and 1e6.", node)
    return float(node.value)  # type: ignore[arg-type]


@dataclass
class Scope:
    """What the names mean in one phase, for one k."""

    k: int
    sends: tuple[bool, ...]
    listens: tuple[bool, ...]
    chosen: dict[str, Symbol]  # by a name such as a or a[2]
    where: dict[str, Text]
    _known: dict[str, Sum | None] = field(default_factory=dict)  # None while it is being read

    def meaning(self, node: ast.expr, text: Text) -> Sum:
        try:
            found = self._meaning(node, text)
        except OverflowError:
            found = number(2 * LARGEST)
        if not all(isfinite(own) and abs(own) <= LARGEST for _, own in found.terms):
            raise text.fault(f"has a number beyond {LARGEST:g}.", node)
        if any(abs(own) > MAX_EXPONENT for product, _ in found.terms for _, own in product):
            raise text.fault(f"has an exponent beyond {MAX_EXPONENT}.", node)
        if len(found.key) > MAX_SIZE:
            raise text.fault("is too large, once the names of where are written out.", node)
        return found

    def named(self, name: str) -> Sum:
        """One of `where`."""
        text = self.where[name]
        if name not in self._known:
            self._known[name] = None
            self._known[name] = self.meaning(text.tree(), text)
        if (found := self._known[name]) is None:
            raise text.fault(f"{name} is defined by itself.")
        return found

    def _meaning(self, node: ast.expr, text: Text) -> Sum:
        match node:
            case ast.Constant(value=int(value) | float(value)) if not isinstance(value, bool):
                return number(value)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return self.meaning(operand, text) * (-1.0 if isinstance(sign, ast.USub) else 1.0)
            case ast.BinOp(_, ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow(), _):
                return self._operation(node, text)
            case ast.Call(ast.Name(id=name), _, []) if name in FUNCTIONS:
                return self._function(name, node, text)
            case ast.Call(ast.Name(id=name) as function):
                raise _unknown(name, function, text, FUNCTIONS)
            case ast.Subscript(ast.Name(id=name) as symbol, index):
                return self._of_user(name, user_in(index, self.k, text), symbol, node, text)
            case ast.Name(id=name):
                return self._name(name, node, text)
        raise text.fault(f"cannot have this. It takes + - * / ** and {', '.join(FUNCTIONS)}.", node)

    def _operation(self, node: ast.BinOp, text: Text) -> Sum:
        left, right = self.meaning(node.left, text), self.meaning(node.right, text)
        match node.op:
            case ast.Add():
                return left + right
            case ast.Sub():
                return left - right
            case ast.Mult():
                return left * right
            case ast.Div():
                return left * _raised(right, -1.0, node.right, text)
        if right.symbols:
            raise text.fault("an exponent must be a number.", node.right)
        if abs(right.constant) > MAX_EXPONENT:
            raise text.fault(f"has an exponent beyond {MAX_EXPONENT}.", node.right)
        return _raised(left, right.constant, node.left, text)

    def _function(self, name: str, node: ast.Call, text: Text) -> Sum:
        arguments = [self.meaning(argument, text) for argument in node.args]
        if name in ("min", "max"):
            if not 2 <= len(arguments) <= 8:
                raise text.fault(f"{name} takes 2 to 8 arguments.", node)
            return reduce(minimum if name == "min" else maximum, arguments)
        if len(arguments) != 1:
            raise text.fault(f"{name} takes one argument.", node)
        (argument,) = arguments
        if name == "sqrt":
            return _raised(argument, 0.5, node.args[0], text)
        if name == "C":
            argument = argument / alone(GAP) + 1.0
        _require_no_sign(argument, "a logarithm", node.args[0], text)
        if not argument.terms:
            raise text.fault("takes the logarithm of 0. x is 0 for a user who does not send.", node)
        return logarithm(argument) * _PER_NAT

    def _of_user(self, name: str, user: int, symbol: ast.Name, node: ast.expr, text: Text) -> Sum:
        if name == "x":
            return alone(X[user]) if self.sends[user] else number(0)
        if name == "y":
            if not self.listens[user]:
                problem = f"has y[{user + 1}], but user {user + 1} does not listen in this phase."
                raise text.fault(f"{problem} Add the user to listen, or check the index.", node)
            return alone(Y[user])
        if chosen := self.chosen.get(f"{name}[{user + 1}]"):
            return alone(chosen)
        if name in self.where or name in self.chosen:
            raise text.fault(f"{name} takes no index.", node)
        raise _unknown(name, symbol, text, ["x", "y"])

    def _name(self, name: str, node: ast.expr, text: Text) -> Sum:
        if name in self.where:
            return self.named(name)
        if name in self.chosen:
            return alone(self.chosen[name])
        if name == GAP.key:
            return alone(GAP)
        if name in (T_UP.key, T_DOWN.key):
            if not (any(self.sends) and any(self.listens)):
                raise text.fault(f"{name} is for a phase with both hops. Leave it out.", node)
            return alone(T_UP if name == T_UP.key else T_DOWN)
        if f"{name}[1]" in self.chosen:
            raise text.fault(f"{name} needs a user, as in {name}[k].", node)
        raise _unknown(name, node, text, [*self.where, *self.chosen, "gap", "t_up", "t_down"])


def _unknown(name: str, node: ast.expr, text: Text, known: Iterable[str]) -> SchemeError:
    same_letters = {each.lower(): each for each in known}
    fix = _INSTEAD.get(name) or did_you_mean(name, same_letters.values()).strip()
    if name.lower() in same_letters:
        fix = f"Did you mean {same_letters[name.lower()]}?"
    return text.fault(f"has the unknown name {name}. {fix or 'Define it under where.'}", node)


def _raised(base: Sum, exponent: float, node: ast.expr, text: Text) -> Sum:
    if exponent < 0 and not base.terms:
        raise text.fault("divides by 0. x is 0 for a user who does not send.", node)
    if is_whole_power(exponent):
        return base**exponent
    if exponent == int(exponent) and base.range[1] <= 0:
        return (-base) ** exponent * (-1.0) ** exponent
    _require_no_sign(base, "a divisor" if exponent == int(exponent) else "a root", node, text)
    return base**exponent


def _require_no_sign(value: Sum, user: str, node: ast.expr, text: Text) -> None:
    if not value.is_never_negative:
        raise text.fault(
            f"{user} needs a value that is never negative, and this one may be. "
            "Write it without a difference, or as max(0, …).",
            node,
        )
