"""What a column's name says about its part in the design."""

import re

from engine.table.cells.text import folded


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


GROUPS = vocabulary(
    "group product treatment trt treat variety cultivar entry genotype gen hybrid diet formula formulation "
    "recipe brand species type strain detergent fertiliser fertilizer method supplier school classroom "
    "country cnt spacing produkt produit producto prodotto behandlung traitement tratamiento trattamento "
    "sorte gruppe groupe grupo"
)
REPLICATES = vocabulary(
    "rep reps replicate replicates replication repetition wdh wiederholung répétition repetición "
    "repetição 重复"
)
BLOCKS = REPLICATES | vocabulary(
    "block blk bloc bloque blocco panelist panellist judge assessor taster consumer rater session batch row "
    "col column rowpos colpos"
)
SUBJECTS = vocabulary(
    "subject id sample animal plant patient participant respondent chick rat mouse pot specimen unit"
)
TIMES = vocabulary("time day days week weeks month months hour hours visit date dat das dap")
STRATA = vocabulary("site location locality environment farm region sex gender year season lab")
LABELS = (
    GROUPS | BLOCKS | SUBJECTS | STRATA | vocabulary("plot index order rank code run trial serial obs age")
)
FILLERS = vocabulary("no nr num number id code name pos position of")
PLOTS = vocabulary(
    "plot mainplot wholeplot main whole tank cage pen pot tray dish plate bottle jar litter chamber"
)
SEXES = vocabulary("sex gender")


def name_words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", folded(spaced))


def is_named(name: str, names: frozenset[str]) -> bool:
    """Its whole name says so: "Plant no." is a subject, and "Plant height" is not."""
    words = name_words(name)
    telling = [word for word in words if word not in FILLERS] or words
    return bool(telling) and all(word in names for word in telling)
