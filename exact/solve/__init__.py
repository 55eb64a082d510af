"""The plan of `solve`: an ordered table of strategies, and the loop that works through it."""
