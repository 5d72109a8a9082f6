"""Files as hydrologists have them become annual maxima and site facts.

A file (`source`) is cut into `tables` of text, whose `cells` one of the `formats` reads as a `batch` of rows.
The batches share a `pool`, which `annual` or `daily` reduces to one value for each site and year.
"""

from regfreq.readers.account import describe, summarise
from regfreq.readers.historical import read_historical
from regfreq.readers.inputs import read_inputs
from regfreq.readers.records import read_records
from regfreq.readers.results import Inputs, Records, SiteTable
from regfreq.readers.sites.table import read_sites

__all__ = [
    "Inputs",
    "Records",
    "SiteTable",
    "describe",
    "read_historical",
    "read_inputs",
    "read_records",
    "read_sites",
    "summarise",
]
