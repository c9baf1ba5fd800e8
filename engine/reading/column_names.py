"""What the name of a column says about its part in the table."""

import re

from engine.table.cells.text import folded


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


GROUPS = _words(
    "group product treatment trt treat variety cultivar entry genotype gen hybrid diet formula formulation "
    "recipe brand species type strain dose level condition class arm fertiliser fertilizer supplier gruppe "
    "produkt behandlung sorte variante groupe produit traitement variété grupo producto tratamiento variedad "
    "prodotto trattamento tratamento 处理 品种 组别 产品"
)
REPLICATES = _words(
    "rep reps repl replicate replicates replication repetition repeat wdh wiederholung rép répétition "
    "repetición réplica replica repetição 重复 block blk bloc bloque blocco"
)
UNITS = REPLICATES | _words(
    "sample specimen subject panelist panellist judge assessor taster consumer rater respondent participant "
    "plot plant pot animal batch lot run trial unit obs observation row no nr n id index probe "
    "échantillon muestra"
)
TIMES = _words(
    "time day days week weeks wk month months year hour hours visit date dates dat das dap timestamp when "
    "datum tag woche zeit jour semaine temps fecha día dia semana data giorno 日期 时间"
)
FACTORS = (
    GROUPS
    | UNITS
    | TIMES
    | _words(
        "site location locality environment farm field region country sex gender season lab session method "
        "temperature storage stage phase factor operator analyst instrument depth soil tissue"
    )
)
# The first list can hardly mean anything but the column that names what was measured.
VARIABLES = _words(
    "trait traits variable variables parameter parameters param analyte attribute property measurand "
    "determinand descriptor characteristic metric endpoint merkmal messgröße eigenschaft paramètre "
    "caractère descripteur attribut grandeur critère parámetro parametro parâmetro variável variabile "
    "carácter atributo analito cecha parametr ukazatel показатель 指标 性状"
)
POSSIBLE_VARIABLES = _words(
    "test measure measurement measured response outcome name key item question component analysis assay "
    "element compound nutrient criterion quantity indicator var what prüfung analyse mesure medida 项目"
)
VALUES = _words(
    "value values val result results reading wert messwert ergebnis valeur résultat valor resultado valore "
    "risultato waarde wartość wynik hodnota значение 数值 结果 值"
)
POSSIBLE_VALUES = _words(
    "score rating amount measurement measure response intensity conc concentration data mesure"
)
# Numbers that accompany a measured value.
ACCESSORIES = _words("lod loq mdl limit uncertainty dilution")
MEASURING = TIMES | _words("analyst operator person user technician instrument device method status flag")
UNITS_OF_MEASURE = _words("unit units uom einheit unité unidad unità unidade 单位")
SUMMARIES = _words(
    "mean average avg median total sum sd stdev se sem cv min max lsd mittelwert moyenne media"
)
QUANTITIES = _words(
    "yield weight mass height length width diameter cost price ph moisture protein fat sugar brix acidity "
    "firmness hardness gloss viscosity density colour color strength sweetness bitterness aroma "
    "flavour flavor texture appearance liking"
)
_FILLERS = _words("no nr num number id code name of the observed observation reported final numeric")


def words_of(name: str) -> list[str]:
    """Without digits, and without a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\(.*\)|\[.*\]", " ", name)
    return re.findall(r"[^\W\d_]+", folded(spaced))


def _telling(name: str) -> list[str]:
    words = words_of(name)
    return [word for word in words if word not in _FILLERS] or words


def is_just_named(name: str, known: frozenset[str]) -> bool:
    """By its whole name: "Dose" names a factor, but "High dose" and "Dose 2" name its levels."""
    return known.issuperset(_telling(name) or [""]) and not name[-1].isdigit()


def is_named(name: str, known: frozenset[str]) -> bool:
    """By its last telling word: "Plant no." is a unit, but "Plant height" is not."""
    telling = _telling(name)
    return bool(telling) and telling[-1] in known


def is_time_name(name: str) -> bool:
    return bool(TIMES.intersection(words_of(name)))
