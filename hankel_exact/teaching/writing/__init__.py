"""The parts of a worked solution, and how they are written as text, Markdown and LaTeX."""
