"""Worked solutions: a matrix taken through the paper, step by step. See docs/teach.md."""

from hankel_exact.teaching.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
