"""The works that the methods cite. The page lists only those that this study's settings called on."""

_WORKS = {
    "benjamini": ("Benjamini and Hochberg", 1995, "the false discovery rate"),
    "burn": ("Burn", 1990, "regions of influence"),
    "gneiting": ("Gneiting", 2011, "the loss that scores a quantile"),
    "hamed": ("Hamed and Rao", 1998, "the Mann-Kendall test under serial correlation"),
    "hirsch": ("Hirsch and Stedinger", 1987, "plotting positions with historical floods"),
    "hosking93": ("Hosking and Wallis", 1993, "the statistics D, H and Z"),
    "hosking97": ("Hosking and Wallis", 1997, "regional frequency analysis by L-moments"),
    "jin": ("Jin and Stedinger", 1989, "the likelihood of historical floods"),
    "kendall": ("Kendall", 1975, "the Mann-Kendall test with ties"),
    "pettitt": ("Pettitt", 1979, "the change-point test"),
    "rasmussen": ("Rasmussen and Williams", 2006, "Gaussian processes"),
    "sen": ("Sen", 1968, "the slope of a trend"),
    "stedinger81": ("Stedinger", 1981, "correlation between flood records"),
    "stedinger83": ("Stedinger", 1983, "design floods with a stated risk"),
}


class References:
    def __init__(self) -> None:
        self._cited: set[str] = set()

    def cite(self, *keys: str) -> str:
        self._cited.update(keys)
        return "(" + "; ".join(f"{_WORKS[key][0]} {_WORKS[key][1]}" for key in keys) + ")"

    def cited(self) -> list[tuple[str, int, str]]:
        """Authors, year and what the work is cited for."""
        return sorted(_WORKS[key] for key in self._cited)
