"""Step 1: the groups to rank."""

from engine.common.limits import MAX_GROUPS
from engine.common.messages import counted, named
from engine.presentation.design_counts import group_sizes
from engine.presentation.tables import ResultTable
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Page
from gui.widgets.parts import Banner, caption, column, combo, in_window_words, refill, row
from gui.widgets.table_view import TableView


class GroupsPage(Page):
    """Asks which column names the groups, and shows their sizes."""

    step = "Groups"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.choice, self.sizes, self.verdict = combo(characters=28), TableView("Group sizes"), Banner()
        self.choice.activated.connect(lambda: draft.set_group(self.choice.currentData()))
        self.sizes.setFixedWidth(440)
        self._is_usable = False
        body = column(
            row(caption("The &groups are named in", self.choice), self.choice, None),
            row(self.sizes, None),
            spacing=12,
        )
        self.lay_out(
            "What do you want to rank?",
            "Choose the column that names the products, treatments or varieties.",
            body,
            self.verdict,
        )

    def refresh(self) -> None:
        table, group = self.draft.table, self.draft.study.group
        refill(
            self.choice,
            [("", "Choose a column")] * (not group) + [(name, name) for name in table.names],
            group,
        )
        self.sizes.show_table(group_sizes(table, group) if group else ResultTable([], []))
        sizes = {name: size for name, size in self.sizes.table.rows if size}
        single = [name for name, size in sizes.items() if size == 1]
        self._is_usable = 2 <= len(sizes) <= MAX_GROUPS and not single
        if self._is_usable:
            notes = [in_window_words(note.text) for note in table.column(group).label_notes()]
            self.verdict.say(" ".join([f"{counted(len(sizes), 'group')} will be ranked.", *notes]))
        elif (group and table.column(group).count_distinct() > MAX_GROUPS) or (
            single and len(single) == len(sizes)
        ):
            self.verdict.say(
                f"This column looks like an ID or a measurement. A ranking takes 2 to {MAX_GROUPS} groups, "
                "each with at least two rows. Choose another column.",
                "error",
            )
        elif single:
            self.verdict.say(
                f"Only one row holds {named(single)}, and a group needs at least two. If that is a typing "
                "error, press Cancel and correct it in the grid, or exclude the row.",
                "error",
            )
        else:
            self.verdict.say(
                "A ranking needs a column that names at least two groups.", "error" if group else "info"
            )
        self.completeChanged.emit()

    def isComplete(self) -> bool:
        return self._is_usable
