"""From a file to a result, through the real window."""

import pytest
from pypdf import PdfReader

from engine import analyse
from gui.pages.grid.levels import LevelsDialog
from gui.state.jobs import thread_pool
from resources.examples import EXAMPLES
from tests.shared_files import shared_file
from tests.trials import plain_trial


def test_a_newcomer_gets_from_a_spreadsheet_to_a_pdf_in_twelve_clicks(user):
    user.open_text(plain_trial())
    user.rank()
    report = user.will_pick("report.pdf")
    user.click(user.window.report_button)
    user.wait_until_idle()
    assert user.clicks <= 12
    assert user.shown_ranks() == {"Spelt": 1, "Rye": 2, "Oat": 3}
    assert "“Spelt” is best.\nIt is significantly better" in PdfReader(report).pages[0].extract_text()


def test_a_run_is_cancelled_and_run_again_with_the_same_answers(user):
    user.open_text(plain_trial([f"G{at}" for at in range(40)], 40))
    wizard = user.start_wizard()
    user.go_to(wizard.method)
    wizard.method.fields["permutations"].setValue(2_000_000)
    user.finish_wizard(wait=False)
    user.wait(lambda: user.window.activity.bar.value() > 0)
    user.click(user.window.activity.cancel_button)
    user.wait(lambda: thread_pool().activeThreadCount() == 0)
    assert (user.document.result, user.messages) == (None, [])
    wizard = user.start_wizard()
    user.go_to(wizard.method)
    assert wizard.method.fields["permutations"].value() == 2_000_000
    wizard.method.fields["permutations"].setValue(500)
    user.finish_wizard()
    assert user.document.result.overall.order[0] == "G39"


def test_closing_in_the_middle_of_a_run_stops_it(user):
    user.open_text(plain_trial([f"G{at}" for at in range(60)], 40))
    user.start_wizard()
    user.finish_wizard(wait=False)
    user.wait(lambda: user.window.activity.bar.value() > 0)
    assert user.window.close()
    user.wait(lambda: thread_pool().activeThreadCount() == 0)
    user.qtbot.wait(20)
    assert user.document.result is None


@pytest.mark.parametrize(
    ("place", "best", "extra_tabs"),
    [
        (0, "Powder Plus", ["Domains"]),
        (1, "Greek", []),
        (2, "Compost and mineral", ["Curves"]),
        (3, "School 2", []),
    ],
)
def test_each_example_opens_ready_to_run(user, place, best, extra_tabs):
    user.click(user.window.start_page.example_buttons[place])
    user.click(user.window.run_button)
    user.wait_until_idle()
    assert user.shown_ranks()[best] == 1
    assert user.see_every_view() == ["Answer", "Pairs", "Responses", *extra_tabs, "Method"]
    alone = analyse(EXAMPLES[place].table(), EXAMPLES[place].study, threads=1)
    assert user.document.result.overall.score_p.tolist() == alone.overall.score_p.tolist()


def test_chocolate_gives_the_known_ranking(user):
    user.open(shared_file("data/chocolate.csv"))
    user.start_wizard()
    user.use_only(
        ["MilkA", "MilkF", "Caramel", "Vanilla", "Sweetness"], ["Bitterness", "Astringency", "Acidity"]
    )
    user.finish_wizard()
    assert user.shown_ranks() == {"choc3": 1, "choc6": 2, "choc5": 3, "choc2": 4, "choc4": 4, "choc1": 6}


def test_strawberry_gives_its_exact_table_and_a_remedy(user):
    user.open(shared_file("data/strawberry.csv"))
    wizard = user.start_wizard()
    user.use_only(["weight"], ["bot", "fungi", "rating"])
    user.go_to(wizard.method)
    user.click(wizard.method.presets["As &published"])
    user.wait(lambda: "No groups can be separated" in wizard.method.outlook.text)
    user.finish_wizard()
    ranking = user.document.result.overall
    six, nine = ranking.order.index("6"), ranking.order.index("9")
    assert [70 * each.p[six, nine] for each in ranking.responses.values()] == pytest.approx([4, 1, 11, 10])
    user.click(user.view("Answer").remedies[0])
    user.wait_until_idle()
    assert user.shown_ranks()["9"] == 4


def test_carrots_as_ratings_in_blocks_and_strata(user):
    user.open(shared_file("data/carrots.csv"))
    wizard = user.start_wizard()
    editor = user.select_responses("Preference", "Sweetness", "Bitter", "Crisp")
    user.click(editor.levels_button)
    wizard.findChild(LevelsDialog).accept()
    user.click(user.select_responses("Bitter").directions["lower"])
    user.go_to(wizard.design)
    user.choose(wizard.design.fields["stratum"], "Gender")
    assert wizard.design.counts.table.headers[0] == "Gender · Consumer"
    user.finish_wizard()
    assert [each.spec.statistics for each in user.document.result.units.measures] == [("mean",)] * 4
    assert user.shown_ranks()["Bolero_L"] == 1
    assert "Strata" in user.see_every_view()


def test_yacon_with_domains_and_strata(user):
    user.open(shared_file("data/yacon.csv"))
    wizard = user.start_wizard()
    user.use_only(["wfr", "wff", "FOS", "brix"])
    for domain, names in (("Yield", ["wfr", "wff"]), ("Sugar", ["FOS", "brix"])):
        user.enter(user.select_responses(*names).domain.lineEdit(), domain)
    user.go_to(wizard.design)
    user.choose(wizard.design.fields["stratum"], "locality")
    wizard.design.fields["blocks"].toggle_column("dose")
    user.finish_wizard()
    result = user.document.result
    assert set(result.study.blocks) == {"site", "replication", "dose"}
    assert (list(result.domains), list(result.strata)) == (["Yield", "Sugar"], ["CAJ", "LIM", "OXA"])
    assert {"Domains", "Strata"} <= set(user.see_every_view())


def test_chicks_as_curves_with_the_iterated_combination(user):
    user.open(shared_file("data/chicks_long.csv"))
    wizard = user.start_wizard()
    user.go_to(wizard.method)
    user.choose(wizard.method.fields["combine"], "Iterated")
    user.finish_wizard()
    assert {"Curves", "Convergence"} <= set(user.see_every_view())
    assert len(user.view("Curves").times.view.table.rows) == 12
    assert user.shown_ranks()["1"] > 1


def test_cars_with_an_unreadable_cell(user):
    user.open(shared_file("data/cars93.csv"))
    wizard = user.start_wizard()
    user.go_to(wizard.responses)
    assert not wizard.responses.isComplete()
    assert '"rotary" in row 58' in wizard.responses.verdict.text
    user.click(wizard.responses.waive)
    user.finish_wizard()
    assert {"unreadable-as-gap", "no-values"} <= {note.code for note in user.document.result.notes}
    user.see_every_view()


def test_orchard_as_a_latin_square(user):
    user.open(shared_file("data/orchard.csv"))
    wizard = user.start_wizard()
    user.click(user.select_responses("decrease").directions["lower"])
    user.go_to(wizard.review)
    user.wait(lambda: "One score" in wizard.review.outlook.text)
    user.finish_wizard()
    assert user.shown_ranks()["A"] == 1


def test_mayonnaise_has_all_its_responses_set_at_once(user):
    user.open(shared_file("data/mayonnaise.csv"))
    page = user.start_wizard().responses
    user.go_to(page)
    page.filter.setText("nm")
    user.click(page.select_all)
    user.click(page.editor.directions["lower"])
    user.finish_wizard()
    assert [each.spec.direction for each in user.document.result.units.measures] == ["lower"] * 351
    assert user.document.result.overall.n.sum() == 54
    user.see_every_view()
