"""One study with an obvious answer, from its file to what the terminal, workbook, report and window say."""

import datetime
import re

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from main import main
from tests.lopsided import OPTIONS, lopsided_csv

SAID = [
    "“Alder” is best overall, but not on every response.",
    "“Alder” is significantly better than all 3 other groups.",
    "is ahead on Yield (9.00 against 7.00, +29%) and Cost (20.0 against 30.0, −33%), but behind on Protein "
    "(13.00 against 14.00, −7%). Each of these differences is significant.",
    "the runner-up “Birch”",
    "Against the control “Check”, “Alder” is ahead on Yield (9.00 against 6.00, +50%)",
    "“Alder” and “Birch” score significantly higher than the control.",
    "“Alder” is furthest behind on Protein, in place 2 of 4: 13.00 against 14.00 for “Birch”. That gap is "
    "significant.",
    "“Alder” scores highest in all weightings.",
    "4 groups (Variety) with 9 results each, compared within Block (9).",
    "Higher is better: Yield and Protein. Lower is better: Cost.",
    "Shares of the score: Yield (weight 3) 60%; Protein and Cost 20% each.",
]
ORDER = ["Alder", "Birch", "Check (control)", "Dogwood"]


def squeezed(text):
    return "".join(text.split())


def assert_says_it_all(text):
    assert [each for each in SAID if squeezed(each) not in squeezed(text)] == []


@pytest.fixture(params=["joint", "classic"])
def command(request, tmp_path):
    (tmp_path / "trial.csv").write_text(lopsided_csv(), encoding="utf-8")
    return ["rank", str(tmp_path / "trial.csv"), *OPTIONS, "--strategy", request.param]


def saved(command, path):
    assert main([*command, "--out", str(path)]) == 0
    return path


def test_the_terminal(command, capsys):
    assert main(command) == 0
    out = capsys.readouterr().out
    assert_says_it_all(out)
    lines = [re.split(r"\s{2,}", line.strip()) for line in out.splitlines()]
    ranked = [line for line in lines if line[0].isdigit()]
    assert [line[:2] for line in ranked] == [[str(rank), name] for rank, name in enumerate(ORDER, 1)]
    assert ["●" in line for line in ranked] == [True, False, False, False]
    assert ["Alder", "9.00", "a", "13.00", "b", "20.0", "a"] in lines
    assert ["Dogwood", "4.00", "d", "10.00", "d", "50.0", "d"] in lines
    assert ["Better is", "higher", "higher", "lower"] in lines


def test_the_workbook(command, tmp_path):
    book = load_workbook(saved(command, tmp_path / "out.xlsx"))

    def rows(sheet, *columns):
        header, *others = book[sheet].values
        return [tuple(row[header.index(name)] for name in columns) for row in others]

    assert_says_it_all(" ".join(text for (text,) in rows("Conclusion", "Text")))
    assert rows("Ranking", "Rank", "Group", "Remark", "Best rank", "Worst rank", "Letters", "n") == [
        (1, "Alder", "could be the best", 1, 1, "a", 9),
        (2, "Birch", None, 2, 2, "b", 9),
        (3, "Check", "control", 3, 3, "c", 9),
        (4, "Dogwood", None, 4, 4, "d", 9),
    ]
    assert rows("Ranking", "Yield", "Protein", "Cost")[0] == pytest.approx((9, 13, 20), abs=1e-5)
    assert rows("Wins and losses", "Variety", "Wins", "Losses") == [
        (name, 3 - at, at) for at, name in enumerate(ORDER)
    ]
    assert set(rows("Pairs", "Verdict")) == {("First is better",)}
    assert rows("Pairs", "First", "Second", "Second better on")[0] == ("Alder", "Birch", "Protein")
    assert set(rows("Pairs", "First better on")[0][0].split(" and ")) == {"Yield", "Cost"}
    p = {
        row[:3]: row[3:]
        for row in rows(
            "Response p-values", "Response", "First", "Second", "Raw p: first better", "Raw p: second better"
        )
    }
    assert p["Cost", "Alder", "Birch"][0] < 0.01 < 0.99 < p["Cost", "Alder", "Birch"][1]
    assert p["Protein", "Alder", "Birch"][1] < 0.01 < 0.99 < p["Protein", "Alder", "Birch"][0]
    against = {
        row[:2]: row[2:]
        for row in rows(
            "Against the control",
            "Response",
            "Variety",
            "Verdict",
            "Difference",
            "Difference in %",
            "From",
            "To",
        )
    }
    assert against["Cost", "Alder"][:3] == ("Better", pytest.approx(-20), pytest.approx(-0.5))
    assert against["Cost", "Dogwood"][:3] == ("Worse", pytest.approx(10), pytest.approx(0.25))
    assert -23 < against["Cost", "Alder"][3] < -20.5 < -19.5 < against["Cost", "Alder"][4] < -17
    assert [against["Overall score", name][0] for name in ("Birch", "Dogwood")] == ["Better", "Worse"]
    assert rows("Other weights", "Response", "Share of the score", "First without it")[0] == (
        "Yield",
        pytest.approx(0.6),
        "Alder",
    )
    assert rows("First places", "Variety", "First in") == [("Alder", 1)]
    *_, least = book["Means"].values
    assert least[0] == "Least significant difference"
    assert 0.2 < least[1] < 0.6


def test_the_report(application, command, tmp_path):
    first, *later = (page.extract_text() for page in PdfReader(saved(command, tmp_path / "out.pdf")).pages)
    assert_says_it_all(first)
    assert re.search(rf"Trialsoffice·{datetime.date.today().year}-\d\d-\d\d·Data:trial.csv", squeezed(first))
    assert re.search(
        r"1Alder●\+\d\.\d\d1a99\.0013\.0020\.02Birch\+.*4Dogwood−\d\.\d\d4d94\.0010\.0050\.0", squeezed(first)
    )
    assert squeezed("The score is how much better (+) or worse (−) than the average group") in squeezed(first)
    assert not re.search(r"seed|PIP|\bunits\b|score p\b", first, re.IGNORECASE)
    rest = squeezed("".join(later))
    assert "Birch7.00b14.00a30.0b" in rest
    assert re.search(
        r"Alder\+\d\.\d\d±0\.\d\d▲\+3\.00±0\.\d\d\+50%▲.*Dogwood−\d\.\d\d±0\.\d\d▼−2\.00±0\.\d\d−33%▼", rest
    )
    assert (
        squeezed(
            "Yield (higher is better, weight 3); Protein (higher is better, weight 1); Cost (lower is better"
        )
        in rest
    )


def test_the_window(user, command, tmp_path):
    user.open(saved(command, tmp_path / "out.permrank"))
    answer = user.view("Answer")
    assert_says_it_all(" ".join(each.text() for each in (answer.headline, *answer.points.values())))
    table = answer.table.view.table
    assert [row[:3] for row in table.texts()] == [
        [str(at + 1), name, "●" * (not at)] for at, name in enumerate(ORDER)
    ]
    assert (table.marked, table.texts()[0][-3:]) == ({0}, ["9.00", "13.00", "20.0"])
    assert user.view("Means").table.view.table.texts()[1] == ["Birch", "7.00", "b", "14.00", "a", "30.0", "b"]

    against = user.view("Control")
    user.choose(against.response, "Cost")
    assert [(row[0], row[1], row[4], row[-1]) for row in against.table.view.table.texts()] == [
        ("Alder", "−20.0", "−50.0%", "Better"),
        ("Birch", "−10.0", "−25.0%", "Better"),
        ("Dogwood", "+10.0", "+25.0%", "Worse"),
    ]
    pairs = user.view("Pairs")
    assert pairs.sentence.text().startswith("“Alder” is significantly better than “Birch”")
    assert pairs.sentence.text().endswith("It is worse on “Protein”.")
    assert {row[0]: row[1:4] for row in pairs.details.view.table.texts()} == {
        "Yield": ["9.00", "7.00", "Alder"],
        "Protein": ["13.00", "14.00", "Birch"],
        "Cost": ["20.0", "30.0", "Alder"],
    }
    cells = pairs.matrix.chart.content
    assert [cells.cell(*place).texts[-1] for place in ((0, 3), (3, 0))] == ["▲", "▼"]
    view = user.view("Responses")
    cost = view.response.findText("Cost")
    assert [view.heat.chart.content.cell(cost, at).texts[-1] for at in range(4)] == ["+", "+", "−", "−"]
    wins = user.view("Details").wins.view.table
    assert [list(row[wins.headers.index("Wins") :][:2]) for row in wins.rows] == [
        [3, 0],
        [2, 1],
        [1, 2],
        [0, 3],
    ]
