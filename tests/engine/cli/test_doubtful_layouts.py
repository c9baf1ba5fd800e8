"""A doubtful shape stops the run, and a table that only resembles a layout is left alone."""

import pytest

from engine.reading import Ambiguous
from tests.engine.cli.shapes import BOTH, SHAPES, SHEETS, text
from tests.engine.reading.helpers import xlsx


def crossed(header, levels, sizes):
    rows = [
        [g, level, size + n / 4]
        for g in "AB"
        for level, size in zip(levels, sizes, strict=True)
        for n in range(3)
    ]
    return text([header.split(","), *rows])


SCORES = "A,B,C\n5,7,3\n6,7,4\n5,8,4\n7,6,3\n6,8,5\n5,7,3\n6,6,4\n5,9,2\n"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (text(SHAPES["long"]), "--group Product --higher Value"),
        (crossed("Product,Test,Result", ["Shine", "Grip"], [5, 6]), "--group Product"),
        (crossed("Product,Kenn,Wert", ["Glanz", "Preis"], [50, 6]), "--group Product"),
        (crossed("Product,x,y", ["Mass (g)", "Width (mm)"], [5, 6]), "--group Product"),
        (text(SHAPES["groups-across"]), "--group Oat"),
        (text(SHAPES["groups-across"]), "--group Product"),
        (SCORES, "--group A"),
        ("A,B\n30,50\n31,52\n30,51\n32,52\n31,50\n30,53\n", "--group A"),
        ("0,10,20\n1.5,2.5,3.5\n2.5,3.5,4.5\n2.1,3.1,4.1\n", "--group Product --higher Gloss"),
        ("Product,1,2,3\nA,1.5,2.5,2.1\nB,3.5,4.5,4.1\nC,3.5,4.2,4\n", "--group Product --higher Gloss"),
        ("Product,a,x,y\nA,Gloss,1.5,2\nA,Cost,2.5,3\nB,Gloss,3.5,4\nB,Cost,1.5,5\n", BOTH),
        pytest.param(xlsx({"Sheet1": SHEETS["Oat"], "Sheet2": SHEETS["Müsli"]}), BOTH, id="unnamed sheets"),
        (SCORES, "--group B --higher C"),
        ("Gloss,Cost\n31.5,2.5\n32.5,3.5\n35.5,4.5\n", "--group Gloss"),
        ("Gloss,Cost\n31.5,2.5\n32.5,3.5\n35.5,4.5\n", "--group Product --higher Yield"),
        ("Product,pH Rep 1,pH Rep 2\nA,1,2\nA,2,3\nB,3,4\nB,4,5\n", "--group Product"),
        ("Product,A,A,B,B\nGloss,31,32,41,42\nCost,1.5,2.5,3.5,4.5\n", "--group Product"),
    ],
)
def test_a_doubtful_case_stops_and_names_the_option(read, content, options):
    with pytest.raises(Ambiguous, match=r"--layout \w.*--layout rows"):
        read(content, options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("G,wt0,wt1,wt2\nA,1,2,3\nA,2,3,4\nB,3,4,5\nB,4,5,7\n", "--group G"),
        ("G,Day 1,Day 2\nA,1,2\nB,2,3\nC,3,4\n", "--group G"),
        ("G,R1,R2\nA,1,2\nA,2,3\nB,3,4\nB,4,5\n", "--group G"),
        ("G,Gloss 1,Gloss 2\nA,1,2\nA,2,3\nB,3,4\nB,4,5\n", "--group G"),
        ("G,Q1,Q2,Q3\nA,1,2,3\nB,2,3,1\nC,3,4,2\n", "--group G"),
        ("G,y_rep1,y_rep2\nA,1,2\nA,2,3\nB,3,4\nB,4,5\n", "--group G --higher y_rep1"),
        (crossed("G,Site,Yield", ["North", "South"], [50, 6]), "--group G"),
        (crossed("G,Site,Value", ["North", "South"], [50, 6]), "--group G"),
        (crossed("G,Time,Value", ["Early", "Late"], [50, 6]), "--group G"),
        (crossed("G,Light,Count", ["Sun", "Shade"], [50, 6]), "--group G"),
        (crossed("G,Test,Score", ["First", "Second"], [5, 6]), "--group G"),
        (crossed("G,Trait,Value", ["Gloss", "Cost"], [50, 6]), "--group G --stratum Trait"),
        (crossed("G,Wrap,Acid value", ["Foil", "Paper"], [50, 6]), "--group G"),
        ("G,Test,Result,y\nA,Drop,OK,1\nA,Bend,Torn,2\nB,Drop,OK,3\nB,Bend,OK,4\n", "--group G"),
        ("Site,Q1,Q2\n1,1,2\n2,2,3\n2,3,1\n1,2,2\n2,1,3\n", "--group Site"),
        ("G,y\n1,2.5\n1,3.5\n2,4.5\n2,5.5\n", "--group G"),
        ("G,y\n1,2\n1,3\n2,3\n2,2\n", "--group G"),
        ("N,y\n0,2.5\n50,3.5\n0,4.5\n50,5.5\n50,1.5\n", "--group N"),
        ("Entry,y,z\n1,2.5,1\n2,3.5,2\n3,4.5,1\n", "--group Entry"),
        ("Sample,a,b,c,G\nS1,1,2,3,A\nS2,2,3,4,A\nS3,3,4,5,B\nS4,4,5,7,B\n", "--group G"),
    ],
)
def test_a_table_that_only_resembles_a_layout_is_left_alone(read, content, options):
    header, *rows = content.splitlines()
    table = read(content, options)
    assert (table.names, table.row_count, table.layout) == (tuple(header.split(",")), len(rows), {})


def test_rows_takes_a_table_as_it_stands(read):
    assert read(text(SHAPES["long"]), "--group Product --layout rows").row_count == 18
