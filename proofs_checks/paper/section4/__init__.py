"""Section 4: the optimum in the spectral norm, for real symmetric matrices."""

from proofs_checks.paper.section4 import aak, algorithm, bounds, definiteness, example, optimum, ties

STATEMENTS = (
    definiteness.lemma_4_1,
    definiteness.lemma_4_2,
    definiteness.lemma_4_3,
    bounds.proposition_4_4,
    optimum.theorem_4_5,
    optimum.remark_4_6,
    ties.corollary_4_7,
    algorithm.algorithm_4_8,
    algorithm.remark_4_9,
    example.example_4_10,
    aak.remark_4_11,
)
