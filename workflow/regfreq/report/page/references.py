"""The works that the methods cite. The page lists only those that this study's settings called on."""

_WORKS = {
    "benjamini": (
        "Benjamini and Hochberg",
        1995,
        "Controlling the false discovery rate",
        "Journal of the Royal Statistical Society B 57",
    ),
    "burn": (
        "Burn",
        1990,
        "Evaluation of regional flood frequency analysis with a region of influence approach",
        "Water Resources Research 26",
    ),
    "coles": ("Coles", 2001, "An Introduction to Statistical Modeling of Extreme Values", "Springer"),
    "england": (
        "England and others",
        2018,
        "Guidelines for determining flood flow frequency: Bulletin 17C",
        "U.S. Geological Survey Techniques and Methods 4-B5",
    ),
    "gneiting": (
        "Gneiting",
        2011,
        "Making and evaluating point forecasts",
        "Journal of the American Statistical Association 106",
    ),
    "hamed": (
        "Hamed and Rao",
        1998,
        "A modified Mann-Kendall trend test for autocorrelated data",
        "Journal of Hydrology 204",
    ),
    "hirsch": (
        "Hirsch and Stedinger",
        1987,
        "Plotting positions for historical floods and their precision",
        "Water Resources Research 23",
    ),
    "hosking93": (
        "Hosking and Wallis",
        1993,
        "Some statistics useful in regional frequency analysis",
        "Water Resources Research 29",
    ),
    "hosking97": (
        "Hosking and Wallis",
        1997,
        "Regional Frequency Analysis: An Approach Based on L-Moments",
        "Cambridge University Press",
    ),
    "jin": (
        "Jin and Stedinger",
        1989,
        "Flood frequency analysis with regional and historical information",
        "Water Resources Research 25",
    ),
    "kendall": ("Kendall", 1975, "Rank Correlation Methods", "Charles Griffin, London"),
    "pettitt": (
        "Pettitt",
        1979,
        "A non-parametric approach to the change-point problem",
        "Applied Statistics 28",
    ),
    "rasmussen": ("Rasmussen and Williams", 2006, "Gaussian Processes for Machine Learning", "MIT Press"),
    "sen": (
        "Sen",
        1968,
        "Estimates of the regression coefficient based on Kendall's tau",
        "Journal of the American Statistical Association 63",
    ),
    "stedinger81": (
        "Stedinger",
        1981,
        "Estimating correlations in multivariate streamflow models",
        "Water Resources Research 17",
    ),
    "stedinger83": (
        "Stedinger",
        1983,
        "Design events with specified flood risk",
        "Water Resources Research 19",
    ),
}


class References:
    def __init__(self) -> None:
        self._cited: set[str] = set()

    def cite(self, *keys: str) -> str:
        self._cited.update(keys)
        return "(" + "; ".join(f"{_WORKS[key][0]} {_WORKS[key][1]}" for key in keys) + ")"

    def cited(self) -> list[tuple[str, int, str, str]]:
        """Authors, year, title and where the work appeared."""
        return sorted(_WORKS[key] for key in self._cited)
