"""Settings of the report and the figures."""

from regfreq.config.section import Section


class ReportSettings(Section):
    pass
