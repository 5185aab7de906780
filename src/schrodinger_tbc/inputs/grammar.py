"""A formula's text, as a tree. Nothing is ever run, and no numerics are imported."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple, NoReturn

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.space.limits import MAX_MODES
from schrodinger_tbc.values import as_float, suggestion, text_of

LONGEST, DEEPEST = 4000, 100
CONSTANTS: dict[str, complex] = {"i": 1j, "pi": math.pi, "π": math.pi}
COORDINATES = {"x1": 0, "x2": 1, "x3": 2, "x": 0, "y": 1, "z": 2}
FUNCTIONS = {
    **dict.fromkeys(["exp", "log", "ln", "log10", "log2", "sqrt", "abs", "sign", "floor"], 1),
    **dict.fromkeys(["ceil", "real", "imag", "conj", "arg", "erf", "erfc", "sinc", "sech"], 1),
    **{
        f"{prefix}{name}{ending}": 1
        for prefix in ("", "a", "arc")
        for name in ("sin", "cos", "tan")
        for ending in ("", "h")
    },
    **dict.fromkeys(["min", "max", "minimum", "maximum", "mod", "hypot", "atan2", "arctan2"], 2),
    "besselj": 2,
    "where": 3,
}
"""With their numbers of arguments."""
MODE = "mode(n)"
"""Among a formula's variables, it allows the bound states."""
COMPARISONS = "<", "<=", ">", ">=", "==", "!="
BINDING = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
BINDING |= dict.fromkeys(COMPARISONS, 4)
PREFIXES = {"not": 3, "-": 7, "+": 7}
RESERVED = {*CONSTANTS, *COORDINATES, *FUNCTIONS, "t", "and", "or", "not"}
"""No scan's parameter may have these names. Any later name, such as inf, gives way to one."""
SPELLINGS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!="}
SPELLINGS |= {"⋅": "*", "∙": "*", "∗": "*", "÷": "/", "∕": "/", "⁄": "/", "—": "-", "‐": "-"}
SPELLINGS |= {"∞": "inf"}
SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<imaginary>[ij]\b)?"
    r"|(?P<name>[^\W\d]\w*)|\*\*|[<>=!]=|[^\s\u200b\ufeff]"
)


class Node(NamedTuple):
    """A number, a variable's name, or an operation's name with its operands.

    A chain of comparisons, such as a < b <= c, is the one operation "< <=".
    """

    head: str | complex
    operands: tuple["Node", ...] = ()
    place: int = 0


def one_name(name: str) -> str:
    """For all that look alike, such as the micro sign and the Greek mu."""
    return unicodedata.normalize("NFKC", name)


def normalised(text: str, names: Collection[str] = ()) -> str:
    """With x² as x^(2), unless that is one of the names, and with one spelling of each name."""

    def plain(word: re.Match[str]) -> str:
        powers = SUPERSCRIPT.sub(lambda power: f"^({one_name(power[0])})", word[0])
        return one_name(word[0] if word[0] in names else powers)

    return text if text.isascii() else re.sub(r"[\w⁺⁻\u0300-\u036f]+", plain, text)


class Parser:
    def __init__(self, text: str, variables: Collection[str]) -> None:
        if len(text) > LONGEST:
            raise InputError(f"a formula may have {LONGEST} characters, not {len(text)}")
        self.text, self.variables = normalised(text, variables), [*map(one_name, variables)]
        self.tokens = list(TOKEN.finditer(self.text))[::-1]

    @property
    def next(self) -> str:
        word = self.tokens[-1][0] if self.tokens else ""
        return SPELLINGS.get(word, word)

    @property
    def place(self) -> int:
        return self.tokens[-1].start() if self.tokens else len(self.text)

    @property
    def is_called(self) -> bool:
        return len(self.tokens) > 1 and self.tokens[-2][0] == "("

    def take(self) -> str:
        word = self.next
        self.tokens.pop()
        return word

    def expect(self, word: str) -> None:
        if self.next != word:
            if not word and self.next == ",":
                self.fail(
                    "expected an operator such as *, or the end. A decimal mark is a point, and "
                    "coupled components cannot be stated"
                )
            wanted = repr(word) if word else "the end"
            self.fail(f"expected an operator such as *, or {wanted}")
        del self.tokens[-1:]

    def fail(self, reason: str) -> NoReturn:
        raise fault(self.text, self.place, reason)

    def expression(self, depth: int, floor: int = 0) -> Node:
        """Operands, joined by the operators that bind tighter than `floor`."""
        if depth > DEEPEST:
            self.fail(f"a formula may nest {DEEPEST} deep")
        left, chained = self.operand(depth, floor), False
        while (binding := BINDING.get(self.next, 0)) > floor:
            place, operator = self.place, self.take()
            # A power binds to the right, and its exponent may have a sign.
            right = self.expression(depth + 1, binding - 2 * (operator == "^"))
            if chained and operator in COMPARISONS:
                left = Node(f"{left.head} {operator}", (*left.operands, right), left.place)
            else:
                left = Node(operator, (left, right), place)
            chained = operator in COMPARISONS
        return left

    def operand(self, depth: int, floor: int) -> Node:
        word, place = self.next, self.place
        token = self.tokens[-1] if self.tokens else None
        if word in PREFIXES and (word != "not" or floor <= PREFIXES[word]):
            self.take()
            return Node(word, (self.expression(depth + 1, PREFIXES[word]),), place)
        if word == "(":
            self.take()
            inner = self.expression(depth + 1)
            self.expect(")")
            return inner
        if token and token["number"]:
            self.take()
            number = float(token["number"])
            return Node(complex(0, number) if token["imaginary"] else number, (), place)
        if word in FUNCTIONS:
            return self.call(depth)
        if word == "mode" and MODE in self.variables and self.is_called:
            return self.mode()
        if word in CONSTANTS or word in self.variables:
            return Node(CONSTANTS.get(self.take(), word), (), place)
        if token and token["name"]:
            known = FUNCTIONS if self.is_called else [*self.variables, "i", "pi"]
            self.fail(f"unknown name {word!r}. {suggestion(word, known)}")
        self.fail("expected a number, a name or '('")

    def mode(self) -> Node:
        """It is one variable, such as "mode(2)". A scan's parameter may give the number."""
        place, _, _ = self.place, self.take(), self.take()
        number, _ = self.next, self.tokens and self.take()
        is_whole = as_float(number).is_integer() and as_float(number) < MAX_MODES
        if (
            not (is_whole or (number in self.variables and number not in COORDINATES))
            or self.next != ")"
        ):
            raise fault(self.text, place, f"write mode(n), for a whole number n below {MAX_MODES}")
        self.take()
        return Node(f"mode({as_float(number):.0f})", (), place)

    def call(self, depth: int) -> Node:
        place, name, arguments = self.place, self.take(), []
        count = FUNCTIONS[name]
        for mark in ["(", *[","] * (count - 1), ")"]:
            if self.next != mark and (mark == "(" or self.next in (",", ")")):
                self.fail(f"{name} is written {name}({', '.join('abc'[:count])})")
            self.expect(mark)
            if mark != ")":
                arguments.append(self.expression(depth + 1))
        return Node(name, tuple(arguments), place)


def parse(text: str, variables: Collection[str]) -> Node:
    parser = Parser(text, variables)
    tree = parser.expression(0)
    parser.expect("")
    return tree


def walk(tree: Node) -> list[Node]:
    """Every node, each after its operands. A long sum is too deep for recursion."""
    found, waiting = [], [tree]
    while waiting:
        found.append(node := waiting.pop())
        waiting += node.operands
    return found[::-1]


def role_of(setting: str) -> str:
    """How a setting such as "overlaps.ground" is read. A state is read as the initial field is."""
    kind = setting.partition(".")[0]
    return "initial" if kind == "overlaps" else kind


def variables_of(setting: str, dimensions: int) -> list[str]:
    names = [name for name, axis in COORDINATES.items() if axis < dimensions]
    more = {"potential": ["t", "inf"], "index": ["t", "inf"], "initial": [MODE]}
    return ["t"] if role_of(setting) == "force" else [*names, *more.get(role_of(setting), [])]


def with_radius(text: str, has_z: bool) -> str:
    """Return a formula of a round geometry in the usual names. `has_z` says if z is an axis."""
    names = {"r": "x1", "z": "x2"} if has_z else {"r": "x1"}
    for token in TOKEN.finditer(text := normalised(text)):
        if token["name"] in ("x", "y"):
            reason = f"a round geometry has no {token['name']}, but only {' and '.join(names)}"
            raise fault(text, token.start(), reason)
    return TOKEN.sub(lambda token: names.get(token["name"], token[0]), text)


def modes_in(nodes: list[Node]) -> set[int]:
    heads = (node.head for node in nodes if isinstance(node.head, str))
    return {int(head[5:-1]) for head in heads if head.startswith("mode(")}


def names_in(text: str, known: Collection[str] = ()) -> set[str]:
    return {token["name"] for token in TOKEN.finditer(normalised(text, known)) if token["name"]}


def substituted(text: str, values: Mapping[str, float]) -> str:
    """The formula with numbers in place of names."""
    text, values = normalised(text, values), {one_name(name): x for name, x in values.items()}

    def number(token: re.Match[str]) -> str:
        if token["name"] not in values:
            return token[0]
        value = values[token["name"]]
        return f"({text_of(value)})" if value < 0 else text_of(value)

    return TOKEN.sub(number, text)


def fault(text: str, place: int, reason: str) -> InputError:
    start = max(place - 50, 0)
    excerpt = "".join(c if c.isprintable() else " " for c in text[start : place + 25])
    pointer = " " * (place - start) + "^"
    return InputError(f"at character {place + 1}: {reason}\n    {excerpt}\n    {pointer}")
