"""A worked solution as an exercise sheet: the problem, one exercise for each step, and then the steps."""

from dataclasses import replace

from hankel_exact.teaching.writing.document import Document, Step

_STATIONARY = r"Where is $\lvert F \rvert$ stationary? Turn the condition into polynomials."
_CANDIDATES = r"Which $z$ can be optimal? Compare $\lvert F \rvert$ at them, and remember $\infty$."
_OPTIMUM = "Is the least error attained? Give it, with the optimal matrices."
# By the start of a step's title. No exercise may tell which case holds.
_EXERCISES = {
    "The antidiagonal sums": "Sum along each antidiagonal. What squared error does $H = 0$ leave?",
    "One function": r"Fix $z$ and find the best $H$. Show that it lowers the squared error by "
    r"$\lvert F(z) \rvert^2$, for a polynomial over a square root $F = a/p$. Give $a$ and $p$.",
    **dict.fromkeys(("Where ", "$F$ is constant"), _STATIONARY),
    **dict.fromkeys(("The candidates", "The search"), _CANDIDATES),
    "The winner": "Find the optimal $z$ and $c$, and write down the matrix.",
    "The error": "What is the least error?",
    **dict.fromkeys(("Nothing beats", "Nothing is left"), "How small can the error be, and why?"),
    "The eigenvalues": "Find the eigenvalues of $A$. Between which bounds must the least error lie?",
    "The singular values": "Find the singular values of $A$. Between which bounds must the least error lie?",
    "Which errors": r"Fix $z$, and $\lambda$ between these bounds. Derive a test, by the sign of one or two "
    r"functions $f(z, \lambda^2)$, of whether some $c$ leaves an error of at most $\lambda$.",
    "Is the error": "Which $z$, if any, reach the error of the truncated SVD?",
    **dict.fromkeys(("The bisection", "The least error"), "How does your test lead to the least error?"),
    **dict.fromkeys(("The optimum", "The outcome"), _OPTIMUM),
    "A check": "Check your answer on the spectrum of $A - H$.",
    "The antidiagonal means": "Show that only the means of the antidiagonals matter for $H$, and find them.",
    **dict.fromkeys(("Rank means", "The rank is"), "What does the bound on the rank ask of $x$?"),
    "One multiplier": "Bound the error for one recurrence from below, by a combination of its equations. "
    "Show that the recurrences for which one combination proves a given bound form a convex cone.",
    "Covering": "How can finitely many such bounds cover the recurrences that are not near the optimum?",
    "Complex against": "Does a real matrix do as well?",
}


def as_sheet(document: Document) -> Document:
    """A step that only comments stays among the solutions, without an exercise."""
    problem, *steps = document.steps
    exercises: list[str] = []
    for index, step in enumerate(steps):
        if task := next((task for start, task in _EXERCISES.items() if step.title.startswith(start)), None):
            exercises.append(f"Exercise {len(exercises) + 1}. {task}")
            steps[index] = replace(step, title=f"Solution {len(exercises)}. {step.title}")
    title = document.title.replace(", step by step", ": exercises")
    return Document(title, document.lead, [problem, Step("Exercises", "", exercises), *steps], is_sheet=True)
