"""The notebooks, with their exercises and sliders. See docs/teach.md."""

from hankel_exact.teaching.lessons.exercises import check
from hankel_exact.teaching.lessons.folder import write
from hankel_exact.teaching.lessons.scenes import move_lambda, move_z, step_cadzow

__all__ = ["check", "move_lambda", "move_z", "step_cadzow", "write"]
