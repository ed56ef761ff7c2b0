"""The words that a report uses, for a reader who has nothing else at hand."""

from sweep.report.blocks import ReportSection, Text

_WORDS = (
    "Lower is better for every value, fitness and gap.",
    "A cell is one point of a sweep, and a run is one seeded execution of it. A variant is a "
    "method with its settings, on whichever instances.",
    "MADO is the mean absolute deviation from the optimum, or from the best value known. MRDO is "
    "the mean relative one, and max RDO the largest. The total gap is the summed deviation as a "
    "share of the summed optima.",
    "Fitness is what a learner minimises: a rule's costs on some instances, either summed or as "
    "their mean ratio to those of a hand-made rule. A generation's champion is its fittest rule.",
    "T is the tardiness factor, about the share of jobs that are late in a random order. R is the "
    "range of the due dates, as a share of the total processing time.",
    "Rules learn on training instances, are selected on validation instances, and are reported on "
    "test instances, which play no part in any choice.",
)

GLOSSARY = ReportSection("Words", [Text(text) for text in _WORDS])
