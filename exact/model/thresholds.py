"""The tuning thresholds of `solve` and its search, each with its reason. None of them can change a verdict.

A cell is one pair of an agent and an item, so that "cells" measures the size of an instance.
"""

# Time

# A first lottery is needed whatever the time limit. Planning takes about a second for each 1,000 agents, so this
# leaves room for a machine that is several times slower. The seconds are granted once more for each so many agents.
GRACE_SECONDS = 20
GRACE_AGENTS = 4_000

# Attempts at a better lottery end at this part of the time limit. Writing and checking the certificate take the rest.
SPARE_SHARE = 0.85

# Which strategies are worth their time

# Eating with ties, or without matroids, solves a linear programme at each event. Beyond these numbers of cells,
# counting equal agents once, the search finds less envy in the same time.
MOST_CELLS_TO_EAT_WITH_MATROIDS = 2_000
MOST_CELLS_TO_EAT_OTHERWISE = 40

# Each concession costs one improvement to efficiency. A fourth has not been seen to lessen the envy.
CONCESSIONS = 3

# The drafts of the last resort heed no time limit, so they get about this many picks, and from 2 to so many orders.
DRAFT_PICKS = 200_000
MOST_DRAFTS = 24

# The search

# Up to this many assignments are listed in well under a second, and a programme over all of them is quick.
FEW_ASSIGNMENTS = 5_000

# Up to this many cells, generating whole assignments as columns is workable.
FEW_CELLS = 200

# The alternation mostly succeeds within its first rounds, so it has these before the other searches take turns.
HEAD_START = 20

# At this many cells, a round of the alternation and a node of the tree cost about the same.
EVEN_CELLS = 250

# Once it is proved that no lottery is fair, these rounds are enough to bring the envy near its least.
ROUNDS_AFTER_REFUTATION = 12

# Envy that the floors force is sought among this many agents, whose exact programme takes a few seconds.
MOST_AGENTS_FOR_FORCED_ENVY = 120

# The least envy on one efficient face is sought over at most this many assignments to begin with, and new ones are
# generated until their number times that of the agents reaches the second figure. Each costs an integer programme.
MOST_FACE_ASSIGNMENTS = 200
MOST_FACE_BUNDLES = 5_000
