"""Large neighbourhood search. docs/algorithms.md maps the ideas to these files."""
