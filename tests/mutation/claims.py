"""Reads the sentences of a report, and checks each against the program's true matrix.

A sentence that no pattern here matches is an error too, so none goes unchecked.
"""

import cmath
import re
from itertools import chain

from device import GENERATOR, PRIME
from matrices import factors_of, identity

SET = r"((?:[auvyY]\d+|\.\.\.|, | and | to |\d+ more)+)"
SUM = r"(.+?)"
END = r"(?=\.(?: |$)| \(and likewise|; |, where Y)"


def indices(text):
    """The numbers in a set such as "y1, y3, ..., y9" or "a0 to a3 and a7"."""
    if match := re.fullmatch(r"\w(\d+), \w(\d+), \.\.\., \w(\d+)", text):
        first, second, last = map(int, match.groups())
        return list(range(first, last + 1, second - first))
    runs = re.findall(r"[auvyY](\d+)(?: to \w(\d+))?", text)
    return [k for first, last in runs for k in range(int(first), int(last or first) + 1)]


class Claims:
    """`device` is what some place computes and `right` what it should, as rows of weights."""

    def __init__(self, algebra, spec, matrix):
        self.algebra, self.spec, self.matrix = algebra, spec, matrix

    def weight(self, text):
        value = -1 if text.startswith("−") else 1
        for factor in text.lstrip("−").split("·"):
            if match := re.fullmatch(r"w(\d+)\^(-?\d+)", factor):
                order, power = map(int, match.groups())
                # A device's root is the inverse of w, since the circuit has sign=-.
                modular = pow(GENERATOR, -(PRIME - 1) // order * power, PRIME)
                turned = cmath.exp(2j * cmath.pi * power / order)
                value *= modular if self.algebra.is_modular else turned
            elif match := re.fullmatch(r"exp\((.*)i\)", factor):
                value *= cmath.exp(1j * float(match[1]))
            elif match := re.fullmatch(r"\(1/(\d+)\)", factor):
                value /= int(match[1])
            else:
                value *= int(factor) if factor.isdigit() else complex(factor.replace("i", "j"))
        return value

    def row(self, text):
        row = [0] * len(self.reads)
        for term in text.replace(" − ", " + −").split(" + ") if text != "0" else []:
            weight, position = re.fullmatch(r"(.*?)·?[auY](\d+)", term).groups()
            weight = weight + "1" if weight in ("", "−") else weight
            row[self.reads.index(int(position))] += self.weight(weight)
        return row

    def enter(self, text):
        """Sets `device` and `right` for a finding's place. Returns the rest of its text."""
        algebra, spec, matrix = self.algebra, self.spec, self.matrix
        self.reads = self.computes = list(range(len(matrix)))
        inner = rf"[Ii]f all inputs but {SET} are zero, the outputs {SET} should be those of (\S+)\. There, "
        if match := re.match(inner, text):
            self.reads, self.computes = indices(match[1]), indices(match[2])
            matrix = [[matrix[k][j] for j in self.reads] for k in self.computes]
            whole, spec, text = algebra.dft(len(self.matrix)), match[3], text[match.end() :]
            for k, row in zip(self.computes, algebra.dft(len(matrix)), strict=True):
                assert algebra.all_same([whole[k][j] for j in self.reads], row)
        n = len(matrix)
        self.device, self.right = matrix, algebra.dft(n)
        if match := re.match(r"[Tt]his is a right FFT (preceded|followed) by ", text):
            inverse, is_before = algebra.inverse(self.right), match[1] == "preceded"
            factors = [inverse, matrix] if is_before else [matrix, inverse]
            self.device, self.right = algebra.product(n, *factors), identity(n)
            self.reads = self.computes = self.reads if is_before else self.computes
            return text[match.end() :]
        if match := re.match(r"[Ss]tages? (\d+)(?: (?:and|to) (\d+))?(?: of (\S+))? ", text):
            start, end, spec = int(match[1]) - 1, int(match[2] or match[1]), match[3] or spec
            network = factors_of(spec), ",dif" in spec
            stages = algebra.stages(*network)
            parts = [stages[end:], stages[start:end], stages[:start]]
            after, self.right, before = [algebra.product(n, *part[::-1]) for part in parts]
            inverses = algebra.inverse(after), algebra.inverse(before)
            self.device = algebra.product(n, inverses[0], matrix, inverses[1])
            self.mirrored = algebra.stages(*network, mirrored=True)[start]
            self.reads = self.reads if start == 0 else list(range(n))
            self.computes = self.computes if end == len(stages) else list(range(n))
            return text[match.end() :]
        return re.sub(r"^[Tt]he device ", "", text)

    def check(self, text):
        text = self.enter(text)
        self.mentioned, self.is_complete = set(), False
        while text := text.lstrip(" .;,"):
            for pattern, check in PATTERNS:
                if match := re.match(pattern, text):
                    assert check(self, *match.groups()) is not False, match[0]
                    text = text[match.end() :]
                    break
            else:
                raise AssertionError(f"cannot read: {text}")
        if self.is_complete:
            assert self.mentioned == self.wrong(), "other rows are wrong too"

    def wrong(self):
        rows = zip(self.computes, self.device, self.right, strict=True)
        return {k for k, device, right in rows if not self.algebra.all_same(device, right)}

    def rows(self, k):
        at = self.computes.index(int(k))
        return self.device[at], self.right[at]

    def mention(self, text):
        self.mentioned |= set(indices(text))
        self.is_complete &= "more" not in text
        return set(indices(text)) <= self.wrong()

    def equation(self, k, right, device):
        self.is_complete = not self.mentioned or self.is_complete
        same = self.algebra.all_same
        return same(self.row(right), self.rows(k)[1]) and self.assignment(k, device)

    def example(self, k, right, device):
        """One row, after a rule for all of them."""
        is_complete, holds = self.is_complete, self.equation(k, right, device)
        self.is_complete = is_complete
        return holds

    def assignment(self, k, value):
        self.mentioned.add(int(k))
        return self.algebra.all_same(self.row(value), self.rows(k)[0])

    def gain(self, which, gain="0"):
        rows = self.computes if which.startswith("all") else indices(which)
        self.mentioned, self.is_complete, gain = set(rows), "more" not in which, self.weight(gain)
        pairs = map(self.rows, rows)
        return all(self.algebra.all_same(d, [gain * w for w in r]) for d, r in pairs)

    def copies(self, which):
        rows = indices(which) if which else self.computes
        self.mentioned, self.is_complete = set(rows), "more" not in (which or "")
        units = identity(len(self.reads))
        return all(any(self.algebra.all_same(self.rows(k)[0], u) for u in units) for k in rows)

    def step(self):
        self.is_complete = True

    def and_so_on(self, count):
        is_counted = self.mentioned <= self.wrong() and len(self.wrong()) > int(count)
        self.is_complete = False
        return is_counted

    def running_sum(self, side):
        n = len(self.device)
        sums = [[int(j <= k if side == "earlier" else j >= k) for j in range(n)] for k in range(n)]
        return all(map(self.algebra.all_same, self.device, sums))

    def other_root(self, right, device):
        right, device, same = self.weight(right), self.weight(device), self.algebra.same
        self.mentioned = self.wrong()
        powers = [(right**e * s, device**e * s) for e in range(len(self.matrix)) for s in (1, -1)]
        weights = zip(chain(*self.right), chain(*self.device), strict=True)
        return all(any(same(r, a) and same(d, b) for a, b in [(0, 0), *powers]) for r, d in weights)

    def twiddle(self, values, device, right):
        """A twiddle before the adders is a factor of a column, and one after them of a row."""
        device, right, same = self.weight(device), self.weight(right), self.algebra.all_same
        self.mentioned = self.wrong()
        if values[0] in "vy":
            pairs = [self.rows(k) for k in indices(values)]
        else:
            columns = [self.reads.index(j) for j in indices(values)]
            pairs = [[[row[j] for row in m] for m in (self.device, self.right)] for j in columns]
        return all(
            same([w * right for w in d], [w * device for w in r])
            and any(self.algebra.same(w, right) for w in r)
            for d, r in pairs
        )

    def is_mirrored(self):
        self.mentioned = self.wrong()
        return all(map(self.algebra.all_same, self.device, self.mirrored))

    def orders(self, device, right):
        """The step puts the samples of `device` where the first stage reads those of `right`."""
        for source, place in zip(indices(device), indices(right), strict=True):
            if not self.algebra.all_same(self.rows(place)[0], self.row(f"a{source}")):
                return False

    def terms(self, k, inputs, right, device):
        same, (true, wanted) = self.algebra.same, self.rows(k)
        right, device = self.row(right), self.row(device)
        return all(same(right[j], wanted[j]) and same(device[j], true[j]) for j in indices(inputs))

    def ignores(self, outputs, inputs):
        outputs = indices(outputs) if outputs else self.computes
        inputs = indices(inputs) if inputs else self.reads
        return all(self.algebra.same(self.device[k][j], 0) for k in outputs for j in inputs)

    def blocks(self, size):
        pairs = [(k, j) for k in self.computes for j in self.reads]
        outside = [(k, j) for k, j in pairs if k // int(size) != j // int(size)]
        return all(self.algebra.same(self.device[k][j], 0) for k, j in outside)

    def right_inputs(self, inputs):
        rows = list(zip(self.device, self.right, strict=True))
        return all(self.algebra.same(d[j], r[j]) for d, r in rows for j in indices(inputs))


def nothing_to_check(*_):
    """For words that only join claims, or name an order whose samples are checked."""


PATTERNS = [
    (rf"should compute [vy](\d+) = {SUM}, but computes? \w+ = {SUM}{END}", Claims.equation),
    (rf"(?:It|They) should compute [vy](\d+) = {SUM}, but \w+ \w+ = {SUM}{END}", Claims.example),
    (rf"\(and likewise for {SET}\)", Claims.mention),
    (rf"{SET} (?:is|are) wrong too", Claims.mention),
    (
        r"gives? (\S+) times the right value for ([^.]+(?:\.\.\.[^.]+)?)",
        lambda c, g, s: c.gain(s, g),
    ),
    (rf"gives? zero for {SET}", Claims.gain),
    (r"multiplying (.+?) by (\S+)\.$", Claims.gain),
    (r"setting (.+?) to zero", Claims.gain),
    (rf"do(?:es)? no arithmetic(?: for {SET})?, and only pass(?:es)? values on:", Claims.copies),
    (r"a running sum: .* and all (earlier|later) ones", Claims.running_sum),
    (
        r"a (?:rearrangement of the \w+:|scaling of the \w+, as by a window:|step in which)",
        Claims.step,
    ),
    (r"and so on for (\d+) more", Claims.and_so_on),
    (
        rf"(?:and )?[avy](\d+) (?:=|is replaced by) {SUM}(?:{END}|(?=, [avy]\d| and ))",
        Claims.assignment,
    ),
    (
        r"ha(?:s|ve) the wrong root.*? from (\S+), they are built from (\S+?)(?:, its inv.*?)?\. ?(?!\d)",
        Claims.other_root,
    ),
    (rf"for {SET} it has (\S+), not (\S+?)(?=;|\.(?: |$))", Claims.twiddle),
    (r"has the right butterflies but wrong twiddles:", nothing_to_check),
    (r"applies its twiddles to the \w+ of its butterflies, where [\w ]+", Claims.is_mirrored),
    (
        r"In other words, .*?as (a0?[a\d ]+?)(?: \.\.\.)?; it should .*?as (a\d[a\d ]*?)(?: \.\.\.)?\.$",
        Claims.orders,
    ),
    (
        r"(\d+) is not a root of unity of order (\d+): \S+ is (\d+), not 1",
        lambda _, z, n, p: pow(int(z), int(n), PRIME) == int(p) != 1,
    ),
    (rf"[Ii]n y(\d+), the terms in {SET} should be {SUM}, but are {SUM}\.$", Claims.terms),
    (rf"{SET} do(?:es)? not depend on {SET}", Claims.ignores),
    (rf"No output depends on {SET}", lambda c, inputs: c.ignores(None, inputs)),
    (rf"{SET} depends? on no input", lambda c, outputs: c.ignores(outputs, None)),
    (r"[Ee]ach block of (\d+) outputs depends only .*", Claims.blocks),
    (
        rf"{SET} ha(?:s|ve) the right weight for every input",
        lambda c, s: not set(indices(s)) & c.wrong(),
    ),
    (rf"{SET} ha(?:s|ve) the right weight in every output", Claims.right_inputs),
    (r"every weight that was measured is right", lambda c: not c.wrong()),
    (
        r"where Y is the right result|That puts the outputs .*|\w+ other outputs? lacks? .*",
        nothing_to_check,
    ),
]
