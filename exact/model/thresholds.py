"""The tuning thresholds of `solve` and its search, each with its reason. None of them can change a verdict.

A cell is one pair of an agent and an item, so that "cells" measures the size of an instance.
"""

from math import inf

# Time

# A first lottery is needed whatever the time limit. Planning takes about a second for each 1,000 agents, so this
# leaves room for a machine that is several times slower. The seconds are granted once more for each so many agents.
GRACE_SECONDS = 20
GRACE_AGENTS = 4_000

# Attempts at a better lottery end at this part of the time limit. Writing and checking the certificate take the rest.
SPARE_SHARE = 0.85

# For the aim `best` they end sooner, since a weaker promise is waiting: after so long without hope, and with it.
# Hope has one second more for each so many agents, because the weaker promise then takes longer too.
SPARE_SECONDS_FOR_BEST = (3, 8)
AGENTS_FOR_A_SECOND_OF_HOPE = 50

# Unless the user chose the limit, they end after the first of these, and asking what else can be said of the lottery
# takes at most the second. With the check, that ends a hopeless run within 20 seconds.
SPARE_SECONDS_WITHOUT_HOPE = 15
AFTERTHOUGHT_SECONDS = 1.5

# There is hope up to this many cells, where the complete search gets a fair share of the turns. There is also hope if
# the largest envy is below this fraction of an item, or if less than this share of so many agents envy anyone.
# Contested instances that the search has never settled stay above both.
MOST_CELLS_FOR_THE_TREE = 500
SLIGHT_ENVY = (1, 5)
RARE_ENVY = 0.15
AGENTS_ASKED_FOR_ENVY = 60

# Which strategies are worth their time

# Up to this many cells the search mostly finds a fair lottery, or proves that there is none, within seconds.
MOST_CELLS_TO_SETTLE = 1_500

# Up to this many it does so before planning would have loaded NumPy.
MOST_CELLS_OF_TINY = 20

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

# Improving odds to efficiency

# Where the linear pieces of a gain end, as numerators and denominators, for instances of up to so many top sets. More
# pieces share the gain more evenly, and each costs a column for every top set. The last piece goes on for ever.
GAIN_PIECES = (
    (1_000, (*((1, k) for k in (60, 30, 20, 12, 8, 6, 5, 4, 3, 2)), (2, 3), (3, 4), (1, 1), (3, 2), (2, 1), (4, 1))),
    (30_000, ((1, 12), (1, 4), (1, 2), (1, 1))),
    (inf, ((1, 4), (1, 1))),
)

# The same for odds that waste little. The short first piece spreads what is freed, lest a windfall cause new envy.
SMALL_GAIN_PIECES = ((1, 24), (1, 1))

# Each round doubles the weight that some agents put on the number of their items, until none is below her minimum.
ROUNDS_FOR_MINIMUMS = 12
