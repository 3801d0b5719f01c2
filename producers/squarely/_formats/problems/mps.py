"""MPS, free and fixed, with the quadratic sections QUADOBJ, QMATRIX and QCMATRIX."""

import re
from collections.abc import Callable, Iterator

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, ZERO, Polynomial
from ..._values.problem import Problem
from .columns import INFINITIES, Column, Columns
from .draft import Draft, Sense, add_term, checked_name, some

_QUADRATIC = ("QUADOBJ", "QMATRIX", "QCMATRIX")
_UNSUPPORTED = (
    "SOS", "SETS", "QSECTION", "CSECTION", "INDICATORS", "USERCUTS", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON", "BRANCH",
    "DELAYEDROWS", "MODELCUTS", "SCENARIOS", "REFROW",
)  # fmt: skip
_SECTIONS = frozenset(
    ["NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"]
).union(_QUADRATIC, _UNSUPPORTED)
_SENSES: dict[str, Sense] = {
    "MAX": "max", "MAXIMIZE": "max", "MAXIMISE": "max", "MIN": "min", "MINIMIZE": "min", "MINIMISE": "min",
}  # fmt: skip
_PULP_SENSE = re.compile(r"\s*+\*\s*+SENSE\s*+:\s*+(MAX|MIN)", re.IGNORECASE)
_MAXIMUM = re.compile(r"\bmax(?:\b|imi[sz])", re.IGNORECASE)
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_GAPS = (0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48)


def read_mps(text: str, draft: Draft) -> Problem:
    """Fields are split at spaces. If that fails, at the fixed columns, between which a name may hold spaces."""
    model = _MpsModel(draft)
    try:
        model.read(text, str.split)
    except Malformed as fault:
        line = draft.line
        draft.restart()
        model = _MpsModel(draft)
        try:
            model.read(text, _fixed_fields)
        except Malformed:
            if draft.line > line:
                raise
            draft.line = line
            raise fault from None
    return model.problem()


def _fixed_fields(line: str) -> list[str]:
    """Columns 73 to 80 of a card may hold its number."""
    if line[61:72].strip() or any(line[gap : gap + 1].strip() for gap in _GAPS) or "\t" in line:
        return line.split()
    return [field for start, end in _FIELDS if (field := line[start:end].strip())]


class _MpsModel:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.columns = draft, Columns(draft)
        self.section = ""
        self.sense: Sense | None = None
        self.marked = False
        self.comments: set[str] = set()  # What they say of the sense.
        self.objective_name = self.quadratic_row = ""
        self.kinds: dict[str, str] = {}
        self.rows: dict[str, Polynomial] = {}
        self.sides: dict[str, fmpq | str] = {}  # An infinite value is kept as its sign.
        self.ranges: dict[str, fmpq | str] = {}
        self.unused: list[str] = []
        self.vectors: dict[str, str] = {}
        self.matrices: dict[tuple[str, str], dict[tuple[str, str], tuple[fmpq, int]]] = {}

    def read(self, text: str, split: Callable[[str], list[str]]) -> None:
        handlers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._sense, "OBJSENS": self._sense, "OBJNAME": self._objective_name,
            "ROWS": self._row, "LAZYCONS": self._row, "COLUMNS": self._entries,
            "RHS": self._sides, "RANGES": self._sides, "BOUNDS": self._bound,
            **dict.fromkeys(_QUADRATIC, self._quadratic),
        }  # fmt: skip
        handler: Callable[[list[str]], None] = self._stray
        lines = self.draft.lines(text)
        for line in lines:
            words = line.split()
            if line[0] == "*" or words[0] == "*":
                if pulp := _PULP_SENSE.match(line):
                    self.comments.add(pulp[1].lower())
                elif _MAXIMUM.search(line):
                    self.comments.add("vague")
            elif words[0].upper() in _SECTIONS and self._is_header(words, indented=line[0].isspace()):
                if self.section.startswith("OBJSENS") and self.sense is None:
                    raise Malformed("OBJSENSE is not followed by MAX or MIN")
                self.section = words[0].upper()
                if self.section == "ENDATA":
                    return self._trailer(lines)
                handler = handlers.get(self.section, self._stray)
                self._open(words[1:])
            elif len(words) == 1 and not line[0].isspace() and not self.section.startswith("OBJ"):
                raise Malformed(f"{words[0]!r:.40} is not a section of MPS, or the line is truncated")
            else:
                handler(words if split is str.split else split(line))
        raise Malformed("there is no ENDATA line: the file seems truncated")

    def _is_header(self, words: list[str], *, indented: bool) -> bool:
        """A column or a vector may be named like a section, but its line has more fields."""
        if not self.kinds:
            return not (self.section == "OBJNAME" and indented and not self.objective_name)
        if len(words) == 2 and words[0] not in self.rows and words[0] not in self.columns:
            return not indented or words[0].upper() in ("OBJSENSE", "QCMATRIX")
        return len(words) == 1 or (len(words) == 2 and not indented and words[1][0].isalpha())

    def _open(self, rest: list[str]) -> None:
        if self.section == "QCMATRIX":
            self.quadratic_row = " ".join(rest)
            self._known_row(self.quadratic_row)
        elif rest and self.section.startswith("OBJ"):
            (self._objective_name if self.section == "OBJNAME" else self._sense)(rest)
        elif rest and rest[0] in self.rows and self.section in ("RHS", "RANGES"):
            raise Malformed(f"the row {rest[0]:.80} has no value")

    def _stray(self, words: list[str]) -> None:
        if self.section in _UNSUPPORTED:
            raise Malformed(f"the section {self.section} is not supported")
        raise Malformed(f"expected the section ROWS, found {words[0]!r:.40}")

    def _trailer(self, lines: Iterator[str]) -> None:
        rest = (line for line in lines if not line.lstrip().startswith("*"))
        for count, line in enumerate(rest):
            if line.split()[0].upper() in _SECTIONS:
                raise Malformed("a section after ENDATA: the file holds two problems, or ends too early")
            if not count:
                self.draft.notes.append("the text after ENDATA is ignored")

    def _sense(self, words: list[str]) -> None:
        sense = _SENSES.get(" ".join(words).upper())
        if sense is None or self.sense not in (None, sense):
            raise Malformed(f"OBJSENSE is MAX or MIN, once: found {' '.join(words)!r:.40}")
        self.sense = sense

    def _objective_name(self, words: list[str]) -> None:
        if self.objective_name:
            raise Malformed("a second objective: only one is supported")
        self.objective_name = " ".join(words)

    def _row(self, words: list[str]) -> None:
        if len(words) > 2 and words[2].startswith("$"):
            words = words[:2]
        kind = words[0].upper()
        if kind == "N" and len(words) == 6:
            raise Malformed("several objectives with priorities are not supported")
        if len(words) != 2 or kind not in ("N", "L", "G", "E"):
            raise Malformed(f"a row is N, L, G or E and then its name: found {' '.join(words)!r:.60}")
        if words[1] in self.rows:
            raise Malformed(f"the row {words[1]:.80} is declared twice")
        self.draft.charge(1)
        self.kinds[checked_name(words[1])], self.rows[words[1]] = kind, {}

    def _known_row(self, name: str) -> Polynomial:
        if name not in self.rows:
            raise Malformed(f"the row {name!r:.80} is not in ROWS")
        return self.rows[name]

    def _known_column(self, name: str) -> Column:
        if name not in self.columns:
            raise Malformed(f"the column {name!r:.80} is not in COLUMNS")
        return self.columns[name]

    def _uncommented(self, words: list[str]) -> list[str]:
        """A $ begins a comment where a row's name could begin."""
        for i in range(2, min(len(words), 6)):
            if words[i][0] == "$" and words[i] not in self.rows and words[i] not in self.columns:
                return words[:i]
        return words

    def _entries(self, words: list[str]) -> None:
        if len(words) != 3 or words[1] not in self.rows:
            words = self._uncommented(words)
            if len(words) >= 3 and words[-2].strip("'\"").upper() == "MARKER" and words[-2] not in self.rows:
                return self._marker(words[-1].strip("'\"").upper())
            if len(words) not in (3, 5):
                raise Malformed("expected a column, then one or two pairs of a row and a value: is the line truncated?")
        column = self.columns.get(words[0])
        if column is None:
            column = self.columns.add(words[0])
            column.integer = self.marked
        elif column.integer != self.marked:
            raise Malformed(f"the column {words[0]:.80} stands both inside and outside the integer markers")
        self.draft.charge(len(words) // 2)
        for i in range(1, len(words), 2):
            p = self._known_row(words[i])
            if column.monomial in p:
                raise Malformed(f"the column {words[0]:.80} has two entries in the row {words[i]:.80}")
            p[column.monomial] = self.draft.number(words[i + 1])

    def _marker(self, kind: str) -> None:
        if kind not in ("INTORG", "INTEND"):
            raise Malformed(f"the marker {kind!r:.40} is not supported")
        self.marked = kind == "INTORG"

    def _vector(self, name: str) -> None:
        if self.vectors.setdefault(self.section, name) != name:
            names = f"{self.vectors[self.section]!r:.40} and {name!r:.40}"
            raise Malformed(f"{self.section} holds two vectors, {names}: keep the one that is meant")

    def _value(self, word: str) -> fmpq | str:
        if word.lstrip("+-").lower() in INFINITIES:
            return "-" if word[0] == "-" else "+"
        return self.draft.number(word)

    def _sides(self, words: list[str]) -> None:
        words = self._uncommented(words)
        if not 2 <= len(words) <= 5:
            raise Malformed("expected a vector's name, then one or two pairs of a row and a value")
        named = len(words) % 2
        if named:
            self._vector(words[0])
        values = self.sides if self.section == "RHS" else self.ranges
        for row, word in zip(words[named::2], words[named + 1 :: 2], strict=True):
            self._known_row(row)
            if row in values:
                raise Malformed(f"the row {row:.80} has two entries in {self.section}")
            value = values[row] = self._value(word)
            if isinstance(value, str) and values is self.sides and self.kinds[row] + value not in ("L+", "G-"):
                raise Malformed(f"the row {row:.80} cannot have the right side {word}")

    def _bound(self, words: list[str]) -> None:
        kind, *fields = self._uncommented(words)
        kind = kind.upper()
        valued = kind in ("UP", "LO", "FX", "LI", "UI", "SC", "SI")
        if not valued and kind not in ("BV", "FR", "MI", "PL"):
            raise Malformed(f"{kind!r:.40} is not a type of bound")
        if len(fields) == 3 or (len(fields) == 2 and not valued and self._is_vector(*fields)):
            self._vector(fields.pop(0))
        if not 1 + valued <= len(fields) <= 2:
            raise Malformed("expected a bound's type, vector, column and value: is the line truncated?")
        if fields[0] not in self.columns:  # Writers leave out of COLUMNS a column that has no entry.
            if fields[0] == self.vectors.get("BOUNDS"):
                raise Malformed("expected a bound's type, vector, column and value: is the line truncated?")
            self.columns.add(fields[0])
            self.unused.append(fields[0])
        column = self.columns[fields[0]]
        if kind in ("SC", "SI"):
            raise Malformed(f"the variable {fields[0]:.200} is not 0/1: it is semi-continuous")
        value = self._value(fields[1]) if len(fields) == 2 else None
        if isinstance(value, str):
            if valued and kind + value not in ("UP+", "UI+", "LO-", "LI-"):
                raise Malformed(f"the bound {kind} cannot be {fields[1]}")
            value = None
        if kind in ("UP", "UI") and value is not None and value < 0 and column.lower is ZERO:
            column.lower = None  # By custom, a negative upper bound lifts the default lower bound.
        if kind in ("LO", "LI", "FX", "MI", "FR"):
            column.lower = value if valued else None
        if kind in ("UP", "UI", "FX", "PL", "FR"):
            column.upper = value if valued else None
        if kind == "BV":
            # Solvers differ on whether BV undoes an earlier bound.
            if (column.lower is not None and column.lower > 0) or (column.upper is not None and column.upper < 1):
                raise Malformed(f"BV follows a bound that fixes {fields[0]:.80}: put BV first, or drop that bound")
            column.lower, column.upper = fmpq(0), ONE
        column.integer |= kind in ("BV", "LI", "UI")
        column.bounded, column.line = True, self.draft.line

    def _is_vector(self, first: str, second: str) -> bool:
        """Whether the two fields of a bound that needs no value are a vector and a column, or a column and a value."""
        return second in self.columns or first == self.vectors.get("BOUNDS") or second[0] not in "+-.0123456789"

    def _quadratic(self, words: list[str]) -> None:
        if len(words) != 3:
            raise Malformed(f"an entry of {self.section} is two columns and a value")
        a, b = (self._known_column(name).monomial[0] for name in words[:2])
        row = self.quadratic_row if self.section == "QCMATRIX" else ""
        matrix = self.matrices.setdefault((self.section, row), {})
        if (a, b) in matrix or (self.section == "QUADOBJ" and (b, a) in matrix):
            raise Malformed(f"{self.section} has two entries for {a:.80} and {b:.80}")
        self.draft.charge(1)
        matrix[a, b] = self.draft.number(words[2]), self.draft.line

    def _add_matrices(self, objective: Polynomial) -> None:
        """The objective has x'Qx/2, where QUADOBJ lists one triangle of Q and QMATRIX all. A row has x'Qx."""
        if ("QUADOBJ", "") in self.matrices and ("QMATRIX", "") in self.matrices:
            raise Malformed("the objective has both QUADOBJ and QMATRIX")
        for (section, row), matrix in self.matrices.items():
            for (a, b), (value, line) in matrix.items():
                if section != "QUADOBJ" and matrix.get((b, a), (ZERO,))[0] != value:
                    self.draft.line = line
                    raise Malformed(f"{section} must be symmetric, and is not at {a:.80} and {b:.80}")
                whole = section == "QCMATRIX" or (section == "QUADOBJ" and a != b)
                add_term(self.rows[row] if row else objective, (min(a, b), max(a, b)), value if whole else value / 2)

    def problem(self) -> Problem:
        draft = self.draft
        free = [name for name, kind in self.kinds.items() if kind == "N"]
        if self.objective_name and self.objective_name not in free:
            raise Malformed(f"OBJNAME names {self.objective_name!r:.80}, which is not an N row")
        chosen = self.objective_name or (free[0] if free else "")
        objective = self.rows.get(chosen, {})
        self._add_matrices(objective)
        if isinstance(side := self.sides.get(chosen), fmpq):
            objective[()] = -side
        if chosen or objective:
            draft.set_objective(self._chosen_sense(), objective)
        if len(free) > 1:
            draft.notes.append(
                f"{chosen} is the objective, and other N rows are left out: {some([n for n in free if n != chosen])}"
            )
        for name, kind in self.kinds.items():
            if kind != "N":
                draft.add_range(self.rows[name], *self._interval(name, kind), name)
        if self.unused:
            draft.notes.append(f"a column that stands only in BOUNDS is in no row: {some(self.unused)}")
        unbounded = [name for name, column in self.columns.items() if column.integer and not column.bounded]
        for name in unbounded:
            self.columns[name].upper = ONE
        if unbounded:
            draft.notes.append(f"an integer column with no bounds is read as 0/1: {some(unbounded)}")
        return self.columns.problem()

    def _chosen_sense(self) -> Sense:
        """PuLP gives the sense only as the comment *SENSE:Maximize, which its own reader obeys."""
        stated, notes = self.comments - {"vague"}, self.draft.notes
        if self.sense is not None:
            if stated - {self.sense}:
                notes.append(f"OBJSENSE says to {self.sense}imise, and overrides a *SENSE comment that does not")
        elif len(stated) > 1:
            raise Malformed("one *SENSE comment says to maximise and another to minimise: keep one")
        elif stated == {"max"}:
            notes.append("the objective is maximised, as PuLP's comment *SENSE:Maximize says")
            return "max"
        elif self.comments == {"vague"}:
            notes.append("a comment speaks of a maximum, but with no OBJSENSE the objective is minimised: see --sense")
        return self.sense or "min"

    def _interval(self, name: str, kind: str) -> tuple[fmpq | None, fmpq | None]:
        """A range R makes an L row [b - |R|, b] and a G row [b, b + |R|]. On an E row its sign tells which."""
        side, width = self.sides.get(name, ZERO), self.ranges.get(name)
        if isinstance(side, str):
            return None, None
        if width is None:
            return None if kind == "L" else side, None if kind == "G" else side
        downward = kind == "L" or (kind == "E" and (width == "-" if isinstance(width, str) else width < 0))
        if isinstance(width, str):
            return (None, side) if downward else (side, None)
        return (side - abs(width), side) if downward else (side, side + abs(width))
