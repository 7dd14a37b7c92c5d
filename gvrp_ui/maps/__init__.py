"""The pydeck map: a base that works offline, and a plan drawn over it."""
