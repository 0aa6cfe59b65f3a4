"""Section 5: Cadzow's algorithm."""

from proofs_checks.paper.section5 import convergence, example_5_7, example_5_8, geometry, nearness

STATEMENTS = (
    convergence.algorithm_5_1,
    geometry.lemma_5_2,
    convergence.theorem_5_3,
    nearness.lemma_5_4,
    convergence.theorem_5_5,
    geometry.remark_5_6,
    example_5_7.example,
    example_5_8.example,
)
