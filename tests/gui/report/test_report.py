import io

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QLocale
from PySide6.QtGui import QPageSize

from engine import analyse
from engine.presentation import sentences
from gui.report.pages import local_page_size
from gui.report.sections import report_bytes
from tests.trials import AWKWARD_NAMES, analysed, full_trial, plain_trial

pytestmark = pytest.mark.usefixtures("application")


def pages_of(table, result):
    return PdfReader(io.BytesIO(report_bytes(result, table))).pages


def squeezed(text):
    return "".join(text.split())


def test_the_report_answers_first_and_ends_with_the_record():
    table, study = full_trial()
    result = analyse(table, study)
    pages = pages_of(table, result)
    texts = [squeezed(page.extract_text()) for page in pages]
    for part in (
        "Simulated trial",
        sentences.headline(result.overall, study),
        "Rank range",
        "Rank (1 is best)",
    ):
        assert squeezed(part) in texts[0]
    whole = "".join(texts)
    sections = (
        "Which pairs",
        "Which responses",
        "Group summaries",
        "Domains",
        "Strata of Site",
        "Curves",
        "Methods",
        "To cite",
    )
    places = [whole.index(squeezed(each), whole.index("Whichpairs")) for each in sections]
    assert places == sorted(places)
    assert result.units.checksum() in whole
    assert all(f"Page{number}of{len(pages)}" in text for number, text in enumerate(texts, 1))
    assert not any(page.images for page in pages)


def test_warnings_are_on_the_first_page_and_names_stay_text():
    table, result = analysed(plain_trial(AWKWARD_NAMES, 3), strategy="pip")
    first = squeezed(pages_of(table, result)[0].extract_text())
    assert "Nogroupscanbeseparated" in first
    assert all(name in first for name in AWKWARD_NAMES)


def test_a_large_study_stays_readable_and_repeats_table_headers():
    names = [f"An experimental formulation with a long and descriptive name, batch {at}" for at in range(30)]
    headers = ["Product", *(f"y{at}" for at in range(351))]
    pages = pages_of(*analysed(plain_trial(names, 3, 0.3, headers), permutations=200))
    texts = [squeezed(page.extract_text()) for page in pages]
    assert len(pages) <= 14
    assert all("Letters" in text for text in texts[:2])
    assert all(squeezed(name) in texts[0] + texts[1] for name in names)


@pytest.mark.parametrize(
    ("locale", "size"), [("en_US", QPageSize.PageSizeId.Letter), ("it_IT", QPageSize.PageSizeId.A4)]
)
def test_the_paper_follows_the_locale(locale, size):
    earlier = QLocale()
    QLocale.setDefault(QLocale(locale))
    chosen = local_page_size().id()
    QLocale.setDefault(earlier)
    assert chosen == size
