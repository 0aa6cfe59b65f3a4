"""The exceptions that users catch."""


class InputError(ValueError):
    """The input cannot be used. The message is one line that names the cause."""


class ExactUnavailable(ArithmeticError):
    """No exact form is given: it would take too long, or the optimum itself is not settled."""


class NotLocated(ArithmeticError):
    """No certificate can say where the optima lie, as for a continuum. The message names the cause."""


# Pickles name the public path, also where Dask's tblib has taken over the pickling of exceptions.
InputError.__module__ = ExactUnavailable.__module__ = NotLocated.__module__ = "hankel_exact"
