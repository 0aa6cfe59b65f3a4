"""Problems with certified global optima, and a score for any solver. See docs/how-to/benchmarks.md."""

from hankel_exact.benchmarks.families.catalogue import FAMILIES, Family
from hankel_exact.benchmarks.recipe import Recipe
from hankel_exact.benchmarks.scoring.baselines import BASELINES
from hankel_exact.benchmarks.scoring.profile import plot_profile, save_profile
from hankel_exact.benchmarks.scoring.scores import Outcome, Score, score, score_answers
from hankel_exact.benchmarks.sets.exporting import export
from hankel_exact.benchmarks.sets.generating import Generation, generate
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, Difficulty, Instance, load

__all__ = [
    "BASELINES",
    "FAMILIES",
    "BenchmarkSet",
    "Difficulty",
    "Family",
    "Generation",
    "Instance",
    "Outcome",
    "Recipe",
    "Score",
    "export",
    "generate",
    "load",
    "plot_profile",
    "save_profile",
    "score",
    "score_answers",
]
