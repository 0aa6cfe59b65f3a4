"""The search for what Hints.v holds. A fault here can only make Coq reject a true claim."""
