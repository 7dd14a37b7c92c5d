"""Reading and writing: one module a format, and the catalogue of instances."""
