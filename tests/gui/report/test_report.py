import io
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QLocale
from PySide6.QtGui import QPageSize

from engine import analyse
from engine.common.messages import Note
from engine.presentation.verdict import headline
from engine.reading import read_pasted
from gui.report.pages import local_page_size
from gui.report.sections import report_bytes
from tests.lopsided import lopsided, lopsided_csv
from tests.studies import run, table_of, two_sites
from tests.trials import AWKWARD_NAMES, analysed, full_trial, plain_trial

pytestmark = pytest.mark.usefixtures("application")


def pages_of(table, result):
    return PdfReader(io.BytesIO(report_bytes(result, table))).pages


def squeezed(text):
    return "".join(text.split())


def texts_of(table, result):
    return [squeezed(page.extract_text()) for page in pages_of(table, result)]


@pytest.mark.parametrize("strategy", ["joint", "classic"])
def test_the_report_answers_first_and_ends_with_the_record(strategy):
    table, study = full_trial()
    responses = (*study.responses[:3], replace(study.responses[3], statistics=()))
    result = analyse(
        table, replace(study, responses=responses, control="007").with_settings(strategy=strategy)
    )
    pages = pages_of(table, result)
    texts = [squeezed(page.extract_text()) for page in pages]
    assert texts[0].startswith(squeezed("Simulated trial"))
    assert squeezed(headline(result, result.overall)) in texts[0]
    later = "".join(texts[1:])
    sections = (
        "Means with letters",
        "Against the control",
        "What if the weights",
        "CurvesHeight",
        "Domains",
        "Each Site",
        "The responses",
        "Which pairs",
        "Methods",
        "To cite",
    )
    places = [later.index(squeezed(each)) for each in sections]
    assert places == sorted(places)
    assert ("underlining" in later) == (strategy == "classic")
    assert result.units.checksum() in later
    assert all(f"Page{number}of{len(pages)}" in text for number, text in enumerate(texts, 1))
    assert not any(page.images for page in pages)


def test_warnings_are_on_the_first_page_and_names_stay_text():
    first = texts_of(*analysed(plain_trial(AWKWARD_NAMES, 3), strategy="pip"))[0]
    assert "Nogroupscanbeseparated" in first
    assert all(name in first for name in AWKWARD_NAMES)


def test_the_first_page_has_the_three_gravest_warnings_in_short_and_the_rest_follow():
    table, result = analysed(plain_trial())
    codes = ["floor", "borderline", "head-start", "not-compared", "outlier"]
    notes = tuple(Note(code, f"Short {code}. Long {code}.") for code in codes)
    first, *later = texts_of(table, replace(result, notes=notes))
    assert re.findall(r"Short([a-z-]+)\.", first) == ["not-compared", "head-start", "outlier"]
    assert "Long" not in first
    assert "2morewarningsfollow" in first
    assert all(f"Long{code}." in "".join(later) for code in codes)


def test_no_response_is_dropped_while_there_are_thirty():
    names = [f"Trait{at:02}" for at in range(30)]
    later = "".join(texts_of(*analysed(plain_trial(headers=["Product", *names])))[1:])
    means = later[later.index("Meanswithletters") : later.index("Whatiftheweights")]
    assert all(name in means for name in names)


def test_a_large_study_lists_every_group_and_repeats_table_headers():
    names = [
        f"An experimental formulation with a long and descriptive name, batch {at:03}" for at in range(120)
    ]
    headers = ["Product", *(f"y{at}" for at in range(40))]
    texts = texts_of(*analysed(plain_trial(names, 3, 0.3, headers), permutations=200))
    whole = texts[next(at for at, text in enumerate(texts) if "Thewholeranking" in text) :]
    assert len(whole) > 1
    assert all("Best?" in text for text in whole)
    assert all(squeezed(name) in "".join(whole) for name in names)
    assert squeezed(names[-1]) in texts[0]
    assert "of120groups" in texts[0]


@pytest.mark.parametrize(
    ("locale", "size"), [("en_US", QPageSize.PageSizeId.Letter), ("it_IT", QPageSize.PageSizeId.A4)]
)
def test_the_paper_follows_the_locale(locale, size):
    earlier = QLocale()
    QLocale.setDefault(QLocale(locale))
    chosen = local_page_size().id()
    QLocale.setDefault(earlier)
    assert chosen == size


def test_each_stratum_has_its_own_headline():
    text = "".join(texts_of(table_of(**two_sites()), run(two_sites(), stratum="site")))
    assert squeezed("site: North G “A” is best.") in text
    assert squeezed("site: South G “B” is best.") in text


def test_other_weights_start_from_the_group_with_the_highest_score():
    text = "".join(texts_of(read_pasted(lopsided_csv()).table, lopsided()))
    assert squeezed("What if the weights were different? “Alder” has the highest score.") in text
