"""The problem, its plans, and the schedule that judges them. Nothing here is compiled."""
