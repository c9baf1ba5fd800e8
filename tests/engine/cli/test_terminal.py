import re

from engine.cli.terminal import result_text
from tests.studies import exactly, run, two_sites


def test_each_stratum_has_its_own_headline_and_table():
    parts = result_text(run(two_sites(), stratum="site")).split("\n\n")
    assert [
        (part.splitlines()[0], re.findall(r"^ +\d +([ABC]) ", part, re.MULTILINE))
        for part in parts
        if part.startswith("Stratum")
    ] == [("Stratum North: G “A” is best.", [*"ACB"]), ("Stratum South: G “B” is best.", [*"BCA"])]


def test_responses_that_do_not_fit_across_follow_in_further_tables():
    text = result_text(run(exactly(**{f"y{at}": [10 * at + 12, 10 * at + 11] for at in range(6)})))
    lines = [line.split() for line in text.splitlines() if line.startswith(("g ", "A "))]
    assert lines == [
        ["g", "y0", "y1", "y2", "y3"],
        ["A", "12.00", "a", "22.00", "a", "32.00", "a", "42.00", "a"],
        ["g", "y4", "y5"],
        ["A", "52.00", "a", "62.00", "a"],
    ]
