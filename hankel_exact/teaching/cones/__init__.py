"""The worked solution at rank 2 and above, by the cone rule."""
