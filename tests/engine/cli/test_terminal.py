import re

from engine.cli.terminal import result_text
from tests.studies import run, two_sites


def test_each_stratum_has_its_own_headline_and_table():
    parts = result_text(run(two_sites(), stratum="site")).split("\n\n")
    assert [
        (part.splitlines()[0], re.findall(r"^ +\d +([ABC]) ", part, re.MULTILINE))
        for part in parts
        if part.startswith("Stratum")
    ] == [("Stratum North: G “A” is best.", [*"ACB"]), ("Stratum South: G “B” is best.", [*"BCA"])]
