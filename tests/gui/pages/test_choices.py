"""The results show the stratum, domain, pair or response that was chosen."""

from engine.export.project import Project
from engine.study import Response
from tests.gui.charts.plotted import two_curves
from tests.studies import exactly, rows_of, run, table_of, two_sites


def show(user, columns, result):
    user.document.open(Project(table_of(**columns), result.study, result))
    return user.window.results_page


def test_each_domain_and_stratum_opens_under_its_own_name(user):
    columns = two_sites() | {"y1": [*exactly(y=[0, 1, 2])["y"]] * 2}
    responses = Response("y0", weight=9, domain="Crop"), Response("y1", domain="Taste")
    page = show(user, columns, run(columns, *responses, stratum="site"))
    for part, best in (("Domain: Taste", "C"), ("site: North", "A"), ("site: South", "B")):
        user.choose(page.scope, part)
        assert user.view("Answer").headline.text().startswith(f"G “{best}” is best")


def test_a_click_on_a_stratum_opens_its_own_means_and_summary(user):
    page = show(user, two_sites(), run(two_sites(), stratum="site"))
    user.view("Strata").chart.chart.content.clicked.emit(1, 0)
    user.wait(lambda: page.tabs.currentIndex() == 0)
    assert page.scope.currentText() == "site: North"
    means = user.view("Means").table.view.table
    assert rows_of(means, "g", "y0")[:3] == [("A", "10.00"), ("C", "8.00"), ("B", "0.00")]
    summary = user.view("Responses").summary.view.table
    assert rows_of(summary, "Group", "Values") == [("A", "8"), ("C", "8"), ("B", "8")]


def test_the_tests_beside_a_curve_are_those_of_that_curve(user):
    show(user, *two_curves())
    view = user.view("Curves")
    for response, expected in (
        ("Width", [("w1", "< 0.001"), ("w2", "1.000")]),
        ("Height", [("h1", "1.000"), ("h2", "< 0.001")]),
    ):
        user.choose(view.response, response)
        assert rows_of(view.times.view.table, "Time", "Adjusted global p") == expected


def test_a_search_finds_the_groups_of_a_curve_and_never_filters_unseen(user):
    columns = exactly(**{f"t{at}": [1, 2, 3, 4] for at in range(5)}, y=[1, 2, 3, 4])
    show(user, columns, run(columns, *(Response(f"t{at}", curve="Height") for at in range(5)), "y"))
    view = user.view("Responses")
    user.choose(view.response, "Height")
    view.summary.search.setText("b")
    assert rows_of(view.summary.view.table, "Group") == [("B",)] * 5
    user.choose(view.response, "y")
    assert (rows_of(view.summary.view.table, "Group"), view.summary.search.isHidden()) == ([("B",)], False)
