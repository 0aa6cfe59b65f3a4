"""Everything that becomes exact entries, once: Python objects, file formats and tables of text."""
