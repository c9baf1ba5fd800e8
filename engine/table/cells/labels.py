"""Which spellings name the same group."""

import re
from collections import defaultdict
from collections.abc import Mapping

from engine.common.messages import Note, listing, quoted
from engine.table.cells.scales import level_key
from engine.table.cells.text import USUAL_GAPS, folded

_GENOTYPE = re.compile(r"(?:([a-z])\1)+")
_WHOLE_NUMBER = re.compile(r"(-?[0-9]+)[.,]0")


def merge_variants(uses: Mapping[str, int]) -> dict[str, str]:
    """Map each spelling to its label. A rare variant joins its group, unless case plainly has a meaning."""
    labels = {text: text for text in uses}
    for key, family in _families(uses).items():
        usual, *variants = sorted(family, key=lambda text: (-uses[text], text))
        slips_only = bool(_GENOTYPE.fullmatch(key))
        for text in variants:
            if text.split() == usual.split():
                labels[text] = usual
        variants = [text for text in variants if labels[text] == text]
        if all(_is_rare(uses[text], uses[usual], slips_only) for text in variants):
            labels.update(dict.fromkeys(variants, usual))
    return labels


def _families(uses: Mapping[str, int]) -> dict[str, list[str]]:
    families = defaultdict(list)
    for text in uses:
        whole = _WHOLE_NUMBER.fullmatch(text)
        families[whole[1] if whole else level_key(text)].append(text)
    return {key: family for key, family in families.items() if len(family) > 1}


def _is_rare(count: int, usual_count: int, slips_only: bool) -> bool:
    if count == 1:
        return usual_count > 1
    return not slips_only and count * (3 if count == 2 else 5) <= usual_count


def describe_labels(labels: Mapping[str, str]) -> list[Note]:
    """What the user should know about a mapping from spellings to labels."""
    notes = []
    merged = [f'"{text}" as "{label}"' for text, label in sorted(labels.items()) if text != label]
    if merged:
        notes.append(Note("labels-merged", f"counted {listing(merged)}."))
    kept = dict.fromkeys(sorted(labels.values()), 1)
    alike = [text for family in _families(kept).values() for text in family]
    if alike:
        advice = "If they mean the same, spell them alike."
        notes.append(Note("labels-alike", f"{quoted(alike)} were kept apart. {advice}"))
    gap_like = [label for label in kept if folded(label) in USUAL_GAPS]
    if gap_like:
        advice = "If it means a gap, empty those cells or name it as a gap (--gap)."
        notes.append(Note("gap-as-label", f"{quoted(gap_like)} was kept as a label. {advice}"))
    return notes
