"""The case's `[experiments]` table: settings of the papers' own analyses."""

from flumeloads.pipeline.case.section import Section


class Experiments(Section):
    pass
