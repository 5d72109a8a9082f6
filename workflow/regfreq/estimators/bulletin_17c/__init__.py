"""Bulletin 17C (England and others 2018): the log-Pearson type III by expected moments."""

from regfreq.estimators.bulletin_17c.one_site import Bulletin17c, bulletin_17c

__all__ = ["Bulletin17c", "bulletin_17c"]
