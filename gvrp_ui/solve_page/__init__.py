"""The parts of the Solve page, in the order in which `app.py` uses them."""
