"""What the usual names of columns mean, in any letter case and punctuation, with or without units."""

import re
import unicodedata
from functools import lru_cache

from regfreq.config.durations import MINUTES_IN
from regfreq.readers.rows.units import known_unit, stated_unit

# Within a role, an earlier name is preferred to a later one.
_SYNONYMS = {
    "site_id": "siteid siteno sitenumber sitecode stationid stationno stationnumber stationnr stationcode "
    "stationnum gaugeid gageid gaugeno gageno gaugenumber gagenumber gaugecode staid stnid stnno "
    "monitoringlocationid grdcno кодпоста id site station gauge gage stn "
    "sitenum sitenr stncode stationref gaugingstation catchmentid basinid locationid "
    "stasjon pegel messstelle estacion estación пост створ станция",
    "name": "name sitename stationname stationnm gaugename gagename staname monitoringlocationname "
    "nom nombre navn название",
    "date": "date peakdate peakdt dateofpeak flooddate maxdate dateofmax eventdate obsdate datetime "
    "timestamp yyyymmdd dates datum dato fecha дата",
    "clock": "time hhmm hour timeofday uhrzeit heure hora время",
    "year": "wateryear wy wateryr hydrologicalyear hydrologicyear hydroyear hyear year yr yyyy years "
    "peakyear calendaryear jahr année annee año ano anno agno år rok год годы",
    "month": "month mm mon mois monat mes mês mese месяц",
    "day": "day dd jour tag dia día giorno день",
    "day_of_year": "doy dayofyear julianday jday yday",
    "flags": "flags flag qualifier qualifiers sym symbol quality qualitycode qualityflag peakcode",
    "units": "units unit unitofmeasure einheit unité unidad unidade enhet",
    "remark": "remark remarks comment comments note notes source примечание",
    "lon": "lon longitude long lng declongva declon declong londd longdd longitudedd lnggage gaugelon "
    "longitud länge долгота",
    "lat": "lat latitude declatva declat latdd latitudedd latgage gaugelat latitud breite широта",
    "x": "x easting east xcoord coordx pointx utmx utme utmeast utmeasting rechtswert",
    "y": "y northing north ycoord coordy pointy utmy utmn utmnorth utmnorthing hochwert",
    # Quantities that are no flow, and that no site is called.
    "other_value": "stage level waterlevel gageheight gaugeheight gageht height h precip precipitation rain "
    "rainfall prcp depth intensity уровень осадки",
    "fact": "area drainagearea catchmentarea elev elevation altitude temp temperature rank index row no nr "
    "n count min minimum returnperiod probability aep region huc river",
}
_ROLES = {key: (role, rank) for role, keys in _SYNONYMS.items() for rank, key in enumerate(keys.split())}
# A value column is named in these words alone, so that "Peak Creek" stays the name of a site.
_VALUE_WORDS = re.compile(
    r"(?:value|val|flow|streamflow|discharge|runoff|peak|flood|ams|amax|amf|qmax|qp|hq|q|max|maximum|maxima"
    r"|débit|debit|abfluss|durchfluss|caudal|vaz[ãa]o|portata|vannføring|valeur|valor|wert|расход|значение)s?"
)
_FILLER_WORDS = re.compile(
    r"annual|ann|yearly|daily|mean|inst|instantaneous|culm|observed|obs|river|stream|of|in|va|воды|максимальный"
)
_DURATION = re.compile(
    r"(?:storm|rain|rainfall)?(?:duration|dur|dauer|dauerstufe|dur[ée]e|duraci[oó]n|durata|duração|varighet)"
    rf"(?:in)?(?:{'|'.join(MINUTES_IN)})?"
)
_GAUGE = (
    r"(?:site|stations?|gau?ge|stn|estaci[oó]n|esta[cç][aã]o|stazione|stasjons?|pegel|messstellen?|posto|hzb)"
)
_NUMBER = r"(?:id|no|nr|num|number|nummer|n[uú]mero|code?|c[oó]digo|codice|ref|key|identifier|kennung)"
# Names that are built from parts rank below those that are listed.
_PATTERNS = {
    "duration": _DURATION,
    "site_id": re.compile(
        rf".*{_GAUGE}{_NUMBER}|{_NUMBER}(?:d[aeou]|dela|of)?{_GAUGE}(?:hydro)?|{_GAUGE}|cod|c[oó]digo"
    ),
    "date": re.compile(r"(?:mess|obs|observation|measurement|reading)(?:date|datum)"),
    "flags": re.compile(r"qn\d*"),
    "days_measured": re.compile(r"period(?:over|of).*measured|(?:daysof)?accumulation(?:days|period)"),
    "other_value": re.compile(r"column\d+"),  # of a file without a header
}
# Things of which one gauge has several in its life.
NO_SITE = re.compile(
    r"qual|flag|rating|curve|method|event|storm|instrument|sensor|logger|source|status|observer|version|period"
    r"|decade|season|series|type|grade|approv|class|datum|zone|batch|file|param|stat(?!ion)|unit|agency|month"
)
SUMMARY_WORDS = frozenset({
    "total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg", "median", "max", "maximum",
    "min", "minimum", "count", "std", "stdev", "sd", "summe", "mittel", "moyenne",
    "итого", "всего", "среднее",
})  # fmt: skip


def name_key(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold()) or name


def split_units(name: str) -> tuple[str, str]:
    """A header without its units, and the units or ''.

    >>> split_units("Peak flow (m³/s)"), split_units("q_cfs"), split_units("Avon (upper)")
    (('Peak flow', 'm3/s'), ('q', 'ft3/s'), ('Avon (upper)', ''))
    """
    if len(name) > 200:
        return name, ""
    if (match := re.fullmatch(r"(.*?) *[(\[]([^()\[\]]*)[)\]]", name)) and (unit := stated_unit(match[2])):
        return match[1], unit
    for gap in re.finditer(r"[,_ .]+", name):
        if gap.start() and (suffix := known_unit(name[gap.end() :])):
            return name[: gap.start()], suffix
    return name, ""


@lru_cache(maxsize=10_000)
def role_of(name: str) -> tuple[str | None, int]:
    """What a column of this name holds, and how far down the list of synonyms the name is."""
    if len(name) > 200:
        return None, 0
    bare = re.sub(r" *[(\[].*", "", name)
    # The last is for headers in two languages, such as Value/Valeur.
    for spelling in (bare, split_units(bare)[0], bare.partition("/")[0]):
        found = _ROLES.get(name_key(spelling))
        if found and found[0] == "site_id" and spelling != bare and "/" not in bare:
            break  # "Site M" is one site, not a column of sites in metres
        if found:
            return found
        if _names_a_value(spelling):
            return "value", 0
    key = name_key(bare)
    return next(
        ((role, len(_ROLES)) for role, pattern in _PATTERNS.items() if pattern.fullmatch(key)), (None, 0)
    )


def _names_a_value(name: str) -> bool:
    words = re.findall(r"[^\W_]+", name.casefold())
    either = f"(?:{_VALUE_WORDS.pattern}|{_FILLER_WORDS.pattern})"
    whole = "".join(words)
    if len(whole) > 60 or not re.fullmatch(f"{either}{{1,6}}", whole):
        return False
    return bool(_VALUE_WORDS.search(whole))


def columns_for(names: list[str], role: str | None) -> list[int]:
    """The columns that could play a role, the likeliest first."""
    found = [(role_of(name)[1], at) for at, name in enumerate(names) if role_of(name)[0] == role]
    return [at for _, at in sorted(found)]
