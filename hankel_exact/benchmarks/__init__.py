"""Problems with certified global optima, and a score for any solver. See docs/benchmark.md."""

from hankel_exact.benchmarks.families.catalogue import FAMILIES, Family
from hankel_exact.benchmarks.recipe import Recipe
from hankel_exact.benchmarks.scoring.baselines import BASELINES
from hankel_exact.benchmarks.scoring.comparing import compare
from hankel_exact.benchmarks.scoring.profile import plot_profile, save_profile
from hankel_exact.benchmarks.scoring.rate_baselines import RATE_BASELINES
from hankel_exact.benchmarks.scoring.scores import Outcome, Score, score, score_answers
from hankel_exact.benchmarks.scoring.table import save_table
from hankel_exact.benchmarks.sets.exporting import export
from hankel_exact.benchmarks.sets.generating import Generation, generate, generate_from
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, Difficulty, Instance, load

__all__ = [
    "BASELINES",
    "FAMILIES",
    "RATE_BASELINES",
    "BenchmarkSet",
    "Difficulty",
    "Family",
    "Generation",
    "Instance",
    "Outcome",
    "Recipe",
    "Score",
    "compare",
    "export",
    "generate",
    "generate_from",
    "load",
    "plot_profile",
    "save_profile",
    "save_table",
    "score",
    "score_answers",
]
