"""Print a synthetic course lottery: python benchmarks/campus.py KIND PEOPLE COURSES SEED

Tastes are a course's popularity, plus a liking for its department, plus noise. Seats are 95% of what is asked for
and do not follow popularity. Everyone lists up to 20 courses. KIND says what limits a person:

  quota       4 courses
  loads       2 to 5 courses, by person
  ties        the same, and courses are scored on five levels
  categories  4 courses, at most 2 from one department
  clashes     4 courses, no two at one time; a long course takes two adjacent slots, so this is no matroid
  credits     12 credits, in courses of 2, 3, 4 or 6
"""

import json
import random
import sys
from itertools import combinations, groupby

KINDS = ("quota", "loads", "ties", "categories", "clashes", "credits")


def campus(kind: str, people: int, courses: int, seed: int | str = 0) -> dict:
    chance = random.Random(f"{people} {courses} {seed}")
    names = [f"c{k}" for k in range(courses)]
    departments = max(2, courses // 10)
    department = {name: k % departments for k, name in enumerate(names)}
    popularity = {name: chance.gauss(0, 1) for name in names}
    size = {name: chance.uniform(0.5, 1.5) for name in names}
    credits = {name: chance.choice((2, 3, 3, 3, 4, 6)) for name in names}
    start = {name: chance.randrange(15) for name in names}
    slots = {name: {start[name], start[name] + (chance.random() < 0.3)} for name in names}

    agents, asked = {}, 0.0
    for k in range(people):
        liking = [chance.gauss(0, 1) for _ in range(departments)]
        worth = {name: popularity[name] + liking[department[name]] + chance.gauss(0, 1) for name in names}
        ranking = sorted(names, key=worth.__getitem__, reverse=True)[:20]
        load = chance.randint(2, 5)
        agent: dict = {"ranking": ranking}
        if kind == "ties":
            best, worst = worth[ranking[0]], worth[ranking[-1]]
            level = {name: round(4 * (best - worth[name]) / (best - worst)) for name in ranking}
            agent["ranking"] = [list(tier) for _, tier in groupby(ranking, level.get)]
        if kind in ("loads", "ties"):
            agent["constraints"] = [{"type": "cap", "max": load}]
        asked += {"loads": load, "ties": load, "credits": 3.5}.get(kind, 4)
        agents[f"s{k}"] = agent

    quota = {"type": "cap", "max": 4}
    groups = [[name for name in names if department[name] == d] for d in range(departments)]
    pairs = [[a, b] for a, b in combinations(names, 2) if slots[a] & slots[b]]
    constraints = {
        "quota": [quota],
        "categories": [quota, *({"type": "cap", "items": group, "max": 2} for group in groups)],
        "clashes": [quota, {"type": "conflicts", "pairs": pairs}],
        "credits": [{"type": "budget", "costs": credits, "max": 12}],
    }.get(kind, [])
    seats = {name: max(1, round(0.95 * asked * size[name] / sum(size.values()))) for name in names}
    return {"items": seats, "constraints": constraints, "agents": agents}


if __name__ == "__main__":
    if len(sys.argv) != 5 or sys.argv[1] not in KINDS:
        sys.exit(__doc__)
    json.dump(campus(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]), sys.stdout)
