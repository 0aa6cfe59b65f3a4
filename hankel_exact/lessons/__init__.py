"""The notebooks, with their exercises and sliders. See docs/how-to/teaching.md."""

from hankel_exact.lessons.exercises import check
from hankel_exact.lessons.folder import write
from hankel_exact.lessons.scenes import move_lambda, move_z, step_cadzow

__all__ = ["check", "move_lambda", "move_z", "step_cadzow", "write"]
