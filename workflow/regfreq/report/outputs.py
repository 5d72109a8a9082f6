"""Where each output lies in a study's folder. Only the standard library, because the rules import this."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence

REPORT = "report.html"
WORKBOOK = "study.xlsx"
GEOPACKAGE = "study.gpkg"

SUFFIXES = (".png", ".svg")
DIAGRAM = "figures/lmoment_diagram"
GROWTH_CURVES = "figures/growth_curves"
MAP = "figures/map"
INDEX_FLOOD = "figures/index_flood"
VALIDATION = "figures/validation"
REGION_FIGURES = "figures/regions"
SITE_FIGURES = "figures/sites"
FIGURE_BATCH = "work/figures/{batch}"

_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]+")
_LONGEST_NAME = 60


def both_formats(*stems: str) -> list[str]:
    return [stem + suffix for stem in stems for suffix in SUFFIXES]


STUDY_FIGURES = both_formats(DIAGRAM, GROWTH_CURVES, MAP, INDEX_FLOOD)


def file_stems(kind: str, names: Sequence[str]) -> dict[str, str]:
    """A file name for each of the user's names that is safe in a shell and distinct on any file system.

    A name that had to be altered, or differs from another only in case, gains a digest of itself.

    >>> list(file_stems("site", ["2.10", "../x"]).values())
    ['site-2.10', 'site-x~d6b96a97']
    """
    spellings = Counter(name.lower() for name in names)
    stems = {}
    for name in names:
        plain = _UNSAFE.sub("_", name)[:_LONGEST_NAME].strip("._")
        altered = plain != name or spellings[name.lower()] > 1
        digest = "~" + hashlib.sha256(name.encode()).hexdigest()[:8] if altered else ""
        stems[name] = f"{kind}-{plain}{digest}"
    return stems
