"""From the outcomes of checks to verdicts, and to text, Markdown, HTML and JSON."""
