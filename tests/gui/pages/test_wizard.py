from PySide6.QtWidgets import QLabel

from engine.study import Response
from tests.trials import plain_trial


def test_the_wizard_sets_everything_about_a_response(user):
    user.open_text(plain_trial())
    wizard = user.start_wizard()
    editor = user.select_responses("Gloss")
    user.click(editor.directions["target"])
    assert not wizard.responses.isComplete()
    user.enter(editor.target.lineEdit(), "50")
    user.enter(editor.domain.lineEdit(), "Looks")
    editor.weight.setValue(2)
    editor.domain_weight.setValue(3)
    user.click(editor.missing)
    for wanted in ("Median", "Standard deviation, more is better"):
        editor.fill_statistics()
        next(each for each in editor.statistics_menu.actions() if each.text() == wanted).trigger()
    user.go_to(wizard.review)
    assert "◎ Closest to 50" in [each.text() for each in wizard.review.findChildren(QLabel)]
    for _ in range(4):
        wizard.back()
    user.finish_wizard()
    study = user.document.result.study
    assert study.responses[0] == Response(
        "Gloss", "target", "50", ("median", "sd:more"), 2, "Looks", "", True
    )
    assert study.domain_weights == {"Looks": 3}


def test_the_wizard_refuses_an_id_as_the_group(user):
    user.open_text(plain_trial())
    page = user.start_wizard().groups
    user.choose(page.choice, "Gloss")
    assert not page.isComplete()
    user.choose(page.choice, "Product")
    assert page.isComplete()
