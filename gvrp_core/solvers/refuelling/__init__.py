"""The best refuelling stops for a given order of customers.

`network` picks the stations that could matter on a leg, `chains` finds the ways to cross a leg by
way of them, and `labels` chooses one way for each leg of a route.
"""
