"""One column of a table: its cells as written, and what they mean."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.common.messages import InputError, Note, quoted
from engine.table import origins
from engine.table.cells.labels import describe_labels, merge_variants
from engine.table.cells.meaning import Kind, Meaning, Notation, holds_times, infer, interpret, spelled_as_gap
from engine.table.cells.numbers import mark_evidence, number_text, parse
from engine.table.cells.scales import propose_levels, whole_scale
from engine.table.cells.text import TEXT, Codes, Counts, Flags, Floats, encode, folded, natural_key, trimmed
from engine.table.cells.times import same_order, time_positions
from engine.table.origins import Origins
from engine.table.unreadable import waiver_notes

_PLAIN = Notation()


@dataclass(frozen=True, eq=False)
class Column:
    """Immutable. Each distinct text is stored and interpreted once; `codes` says which one a row holds."""

    name: str
    codes: Codes = field(repr=False)
    stored_texts: np.ndarray | None = field(repr=False)  # None: written out from the values when needed
    meaning: Meaning = field(repr=False)
    notation: Notation = _PLAIN
    waived: frozenset[str] = frozenset()  # unreadable texts that the user chose to treat as gaps
    reading_notes: tuple[Note, ...] = ()
    is_index: bool = False
    origins: Origins | None = field(default=None, repr=False)  # only in a reshaped table
    domain: str = ""  # the family that a long table gave this response

    @classmethod
    def from_texts(cls, name: str, texts: Iterable[str]) -> Column:
        codes, distinct = encode([trimmed(text) for text in texts])
        evidence = mark_evidence(parse(text) for text in distinct if "," in text or "." in text)
        return cls.from_codes(name, codes, distinct, Notation("," if evidence[","] > evidence["."] else "."))

    @classmethod
    def from_codes(cls, name: str, codes: Codes, texts: Sequence[str], notation: Notation) -> Column:
        """From distinct, trimmed texts and each row's position among them."""
        meaning = infer(texts, np.bincount(codes, minlength=len(texts)), notation)
        return cls(name, codes, np.array(texts, TEXT), meaning, notation)

    @classmethod
    def from_numbers(cls, name: str, numbers: ArrayLike) -> Column:
        """NaN is a gap; an infinite value is unreadable."""
        values = np.array(numbers, np.float64)
        if np.isinf(values).any():
            return cls.from_texts(name, map(_exact_text, values.tolist())).as_kind(Kind.NUMBER)
        meaning = Meaning(Kind.NUMBER, (), values, np.isnan(values))
        return cls(name, np.arange(len(values), dtype=np.int32), None, meaning)

    @property
    def kind(self) -> Kind:
        return self.meaning.kind

    @property
    def levels(self) -> tuple[str, ...]:
        """Of an ordered column, lowest first."""
        return self.meaning.levels

    @property
    def notes(self) -> tuple[Note, ...]:
        """The guesses made about this column, worded to follow its name. `Table.notes_for` adds the name."""
        notes = (*self.reading_notes, *self.meaning.notes)
        if not self.waived:
            return notes
        texts = self.waived.intersection(self._texts_of(self.meaning.gaps & (self._counts > 0)))
        return (*notes, *waiver_notes(sorted(texts)))

    def __len__(self) -> int:
        return len(self.codes)

    def text(self, row: int) -> str:
        if self.stored_texts is None:
            return _exact_text(float(self.meaning.values[self.codes[row]]))
        return str(self.stored_texts[self.codes[row]])

    def numbers(self) -> Floats:
        """Values, or 0-based positions among the levels; NaN for gaps and unreadable cells."""
        return self.meaning.values[self.codes]

    def gaps(self) -> Flags:
        return self.meaning.gaps[self.codes]

    def has_gap_spelled(self, text: str) -> bool:
        spelled = spelled_as_gap(
            self._texts_of(self.meaning.gaps), frozenset(), replace(self.notation, gap_texts=(text,))
        )
        return bool(spelled.any())

    def unreadable(self) -> Flags:
        return _unreadable(self.meaning)[self.codes]

    def labels(self) -> tuple[Codes, tuple[str, ...]]:
        """Each row's position among the labels (-1 for a gap), and the labels, whatever the rows' order."""
        codes, labels = self._labelled
        return codes[self.codes], labels

    def count_distinct(self, rows: Flags | slice = slice(None)) -> int:
        """Spellings in those rows. It bounds the number of labels, and is far quicker to find."""
        cells = self.codes[rows] if self.stored_texts is not None else self.numbers()[rows]
        return len(np.unique(cells))

    def label_notes(self) -> list[Note]:
        notes = describe_labels(self._label_of_text)
        are_numbers = self.kind is Kind.NUMBER and not _unreadable(self.meaning).any()
        if not are_numbers and len(self._time_readings(self._labelled[1])) > 1:
            advice = "If the month comes first, say so (--date-order mdy)."
            notes.append(Note("date-order", f"dates were read with the day first. {advice}"))
        return [Note(note.code, f'Column "{self.name}": {note.text}') for note in notes]

    def times(self) -> tuple[Codes, tuple[str, ...], Floats]:
        """As `labels`, in order of time, with each label's place on a time axis (dates: in days)."""
        codes, labels = self.labels()
        readings = self._time_readings(labels)
        if self.kind is Kind.ORDERED and not self.unreadable().any():
            rising = [reading for reading in readings if (np.diff(reading) > 0).all()]
            return codes, labels, np.array(rising[0] if rising else range(len(labels)), np.float64)
        if labels and (not readings or self.kind is Kind.ORDERED):
            odd = self._texts_of(_unreadable(self.meaning) & (self._counts > 0)) or labels
            raise InputError(
                f'The order in time of {quoted(odd)} in column "{self.name}" cannot be told. Correct any '
                "typing error, or give the column ordered levels, earliest first "
                f'(--levels "{self.name}=a<b<c").'
            )
        if labels and not same_order(readings):
            raise InputError(
                f'The dates in column "{self.name}" ({quoted(labels, 4)}) fall in one order if the day comes '
                "first and in another if the month does. Say which (--date-order dmy or --date-order mdy)."
            )
        # Two spellings of one moment are one time.
        positions, first, merged = np.unique(readings[0] if labels else [], True, True)
        return np.append(merged, -1).astype(np.int32)[codes], tuple(labels[i] for i in first), positions

    def renamed(self, name: str) -> Column:
        return replace(self, name=trimmed(name), is_index=False)

    def as_kind(self, kind: Kind, levels: Sequence[str] = ()) -> Column:
        """Without `levels`, an ordered column keeps its own, or takes a known scale or its labels."""
        kind = Kind(kind)
        levels = tuple(trimmed(level) for level in levels) if kind is Kind.ORDERED else ()
        if kind is self.kind and not levels:
            return self
        if len(set(levels)) < len(levels) or "" in levels:
            raise InputError(f'The levels of column "{self.name}" must all differ, and none may be empty.')
        column = self.compacted()
        texts = column.distinct_texts()
        if kind is Kind.ORDERED and not levels:
            proposed = propose_levels(texts, column._counts)
            levels = whole_scale(proposed, self.notation.code_order) or self._labels_by_code()
        return column._meaning_as(interpret(texts, column._counts, self.notation, kind, levels))

    def with_times_read(self, with_dates: bool) -> Column:
        """Names that are durations, or dates if those are wanted, become numbers. Others stay as they are."""
        if self.kind is not Kind.CATEGORY:
            return self
        numeric, kinds = self.as_kind(Kind.NUMBER), ("durations", "dates") if with_dates else ("durations",)
        return numeric if holds_times(numeric.meaning, kinds) else self

    def unreadable_as_gaps(self) -> Column:
        """Covers the texts that are unreadable now; a typing error made later is reported again."""
        texts = self._texts_of(_unreadable(self.meaning) & (self._counts > 0))
        return replace(self, waived=self.waived.union(texts))._meaning_as(self.meaning) if texts else self

    def with_below_limit(self, rule: str) -> Column:
        """Says what `<0.01` counts as. A column without such cells stays as it is."""
        may_change = self.notation.below_limit or self.unreadable().any()
        if self.kind is not Kind.NUMBER or rule == self.notation.below_limit or not may_change:
            return self
        column = replace(self.compacted(), notation=replace(self.notation, below_limit=rule))
        return column._meaning_as(
            interpret(column.distinct_texts(), column._counts, column.notation, self.kind)
        )

    def with_cells(self, cells: Mapping[int, str]) -> Column:
        """The kind stays, except that an empty column takes the kind of what is first put into it."""
        old_texts = self.distinct_texts()
        merged, texts = encode([*old_texts, *(trimmed(text) for text in cells.values())])
        codes = merged[self.codes]
        codes[list(cells)] = merged[len(old_texts) :]
        used, positions = np.unique(codes, return_inverse=True)
        codes = positions.astype(np.int32)
        texts = [texts[index] for index in used.tolist()]
        if self.kind is Kind.CATEGORY and not any(self._texts_of(self._counts > 0)):
            filled = Column.from_texts(self.name, [texts[code] for code in codes.tolist()])
            return replace(filled, origins=self.origins, domain=self.domain)
        meaning = interpret(texts, np.bincount(codes), self.notation, self.kind, self.levels)
        proposed = tuple(note for note in self.meaning.notes if note.code == "levels-proposed")
        column = replace(self, codes=codes, stored_texts=np.array(texts, TEXT))
        return column._meaning_as(meaning._replace(notes=proposed + meaning.notes))

    def taking(self, rows: NDArray[np.intp]) -> Column:
        """The given rows, in that order; -1 gives an empty cell."""
        taken = origins.taking(self.origins, rows)
        if not (rows < 0).any():
            return replace(self, codes=self.codes[rows], origins=taken)
        values, gaps = np.append(self.meaning.values, np.nan), np.append(self.meaning.gaps, True)
        return replace(
            self,
            codes=np.append(self.codes, np.int32(len(values) - 1))[rows],
            stored_texts=None
            if self.stored_texts is None
            else np.append(self.stored_texts, np.array([""], TEXT)),
            meaning=self.meaning._replace(values=values, gaps=gaps),
            origins=taken,
        )

    def distinct_texts(self) -> list[str]:
        """The texts that `codes` points into."""
        if self.stored_texts is None:
            return [_exact_text(value) for value in self.meaning.values.tolist()]
        return list(self.stored_texts.tolist())

    def compacted(self) -> Column:
        """The same column, with each text that occurs stored once, in order of first appearance."""
        merged, texts = encode(self.distinct_texts())
        codes, used = encode(merged[self.codes].tolist())
        entries = np.unique(merged, return_index=True)[1][used]
        meaning = self.meaning._replace(values=self.meaning.values[entries], gaps=self.meaning.gaps[entries])
        return replace(
            self, codes=codes, stored_texts=np.array([texts[i] for i in used], TEXT), meaning=meaning
        )

    def _labels_by_code(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.notation.code_order, *self._labelled[1])))

    def _meaning_as(self, meaning: Meaning) -> Column:
        if self.waived:
            waived = np.array([text in self.waived for text in self.distinct_texts()], bool)
            meaning = meaning._replace(gaps=meaning.gaps | (waived & _unreadable(meaning)))
        return replace(self, meaning=meaning)

    def _texts_of(self, chosen: Flags) -> list[str]:
        return [text for text, wanted in zip(self.distinct_texts(), chosen.tolist(), strict=True) if wanted]

    @cached_property
    def _counts(self) -> Counts:
        return np.bincount(self.codes, minlength=len(self.meaning.values))

    @cached_property
    def _label_of_text(self) -> dict[str, str]:
        declared = {folded(text) for text in self.notation.gap_texts}
        uses: dict[str, int] = {}
        entries = zip(self.distinct_texts(), self._counts.tolist(), self.meaning.gaps.tolist(), strict=True)
        for text, count, gap in entries:
            # Among doses of 10 and 20, "None" is the control.
            if count and (not gap or (folded(text) == "none" and "none" not in declared)):
                uses[text] = uses.get(text, 0) + count
        if self.kind is not Kind.ORDERED:
            return merge_variants(uses)
        value_of = self._value_of_text()
        usual: dict[float, str] = {}
        for text in sorted(uses, key=lambda text: (-uses[text], text)):
            usual.setdefault(value_of[text], text)
        strays = merge_variants({text: count for text, count in uses.items() if np.isinf(value_of[text])})
        return {text: usual[value_of[text]] for text in uses} | strays

    def _value_of_text(self) -> dict[str, float]:
        """Infinite for a text that has no value, so that it sorts last."""
        values = np.nan_to_num(self.meaning.values, nan=np.inf).tolist()
        return dict(zip(self.distinct_texts(), values, strict=True))

    @cached_property
    def _labelled(self) -> tuple[Codes, tuple[str, ...]]:
        """The label of each distinct text, and the labels in order."""
        labels = sorted(set(self._label_of_text.values()), key=natural_key)
        readings = [] if self.kind is Kind.ORDERED else self._time_readings(labels)
        places = dict(zip(labels, readings[0], strict=True)) if readings else self._value_of_text()
        labels.sort(key=places.__getitem__)
        position = {label: index for index, label in enumerate(labels)}
        codes = [position.get(self._label_of_text.get(text, ""), -1) for text in self.distinct_texts()]
        return np.array(codes, np.int32), tuple(labels)

    def _time_readings(self, labels: Sequence[str]) -> list[list[float]]:
        if self.kind is Kind.NUMBER:
            value_of = self._value_of_text()
            values = [value_of[label] for label in labels]
            if np.isfinite(values).all():
                return [values]
        return time_positions(labels, self.notation.decimal, self.notation.date_order)


def _unreadable(meaning: Meaning) -> Flags:
    return np.isnan(meaning.values) & ~meaning.gaps & (meaning.kind is not Kind.CATEGORY)


def _exact_text(value: float) -> str:
    if value != value:
        return ""
    text = number_text(value)
    return text if float(text) == value else repr(value)
