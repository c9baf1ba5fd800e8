"""Random tables, written in random dialects and read back."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.common.messages import InputError
from engine.reading import read_pasted
from engine.table import Table
from tests.engine.reading.helpers import contents, xlsx

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
NAMES = ["Gloss", "Größe", "Cost, net", "pH", "Yield (t/ha)", "Day 1", "L*", 'Pot 5"', "a;b", "24h"]
GROUPS = ["A", "Crème", "Müsli", "None", "Oat, rolled", "T1", "T2", 'The "best"', "x|y", "No. 5"]
# Hundredths, because 1,234 alone rightly gets a question.
NUMBERS = st.integers(-(10**9), 10**9).map(lambda n: n / 100) | st.integers(0, 9).map(float)


@st.composite
def tables(draw):
    groups = draw(st.lists(st.sampled_from(GROUPS), min_size=2, max_size=4, unique=True))
    labels = draw(st.permutations(groups * draw(st.integers(2, 4))))
    columns = [("Product", labels)]
    for name in draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True)):
        values = draw(st.lists(NUMBERS, min_size=len(labels), max_size=len(labels)))
        for gap in draw(st.sets(st.integers(0, len(labels) - 1), max_size=len(labels) // 4)):
            values[gap] = None
        columns.append((name, values))
    return dict(draw(st.permutations(columns)))


def rows_of(table):
    return [list(table), *map(list, zip(*table.values(), strict=True))]


@st.composite
def files(draw, table):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    decimal, thousands = pick((".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'"))
    marks, gap = str.maketrans({".": decimal, ",": thousands}), pick("", "NA", "n/a", "#N/A", "-")
    delimiter, line_end, padding = pick(*",;\t|"), pick("\n", "\r\n", "\r"), pick("", " ")

    def written(cell):
        if cell is None:
            return gap
        return (cell if isinstance(cell, str) else f"{cell:,.2f}".translate(marks)) + padding

    stream = io.StringIO()
    stream.write(pick("", f"sep={delimiter}\n", "# exported today\n", "Trial 7\n\n").replace("\n", line_end))
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    writer = csv.writer(stream, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerows(map(written, row) for row in rows_of(table))
    stream.write(line_end * pick(0, 2))
    return stream.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))


@SEEDED
@given(tables(), st.data())
def test_text_in_any_dialect(read, table, data):
    assert contents(read(data.draw(files(table)))) == table


@settings(SEEDED, max_examples=60)
@given(tables(), st.integers(0, 3), st.integers(0, 3))
def test_a_workbook_with_the_table_anywhere(read, table, top, left):
    rows = [[]] * top + [[None] * left + row for row in rows_of(table)]
    assert contents(read(xlsx(rows))) == table


@SEEDED
@given(tables(), st.sampled_from(["0.4l2", "<0.01", "1..2", "#REF!", "broken"]), st.data())
def test_a_typing_error_anywhere_is_unreadable(read, table, error, data):
    name = data.draw(st.sampled_from([name for name in table if name != "Product"]))
    row = data.draw(st.integers(0, len(table[name]) - 1))
    table[name][row] = error
    stream = io.StringIO()
    csv.writer(stream).writerows(rows_of(table))
    table[name][row] = "?"
    assert contents(read(stream.getvalue())) == table


CELLS = ["", "", "A", "B", "1", "3.5", "0,5", "1,234", "Total", "# x", '"', "NA", "Good", "5 g", "---", "\0"]


@SEEDED
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8), st.sampled_from(",;\t "))
def test_any_jumble_is_refused_or_gives_a_table_that_can_be_saved(rows, delimiter):
    try:
        table = read_pasted("\n".join(map(delimiter.join, rows))).table
    except InputError as refusal:
        assert str(refusal).endswith(".")
    else:
        assert contents(Table.from_record(table.to_record())) == contents(table)
