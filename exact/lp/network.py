"""Maximum flows by Dinic's algorithm, in exact numbers of any size."""

from exact.model.instance import Amount
from exact.model.job import checkpoint


class Network:
    """Nodes are numbered from 0. `room[e]` is the unused capacity of edge e, and `room[e ^ 1]` its flow."""

    def __init__(self, nodes: int = 0) -> None:
        self.out: list[list[int]] = [[] for _ in range(nodes)]
        self.head: list[int] = []
        self.room: list[Amount] = []

    def node(self) -> int:
        """Add a node, and return its number."""
        self.out.append([])
        return len(self.out) - 1

    def edge(self, tail: int, head: int, capacity: Amount) -> int:
        """Add an edge and its reverse, and return the number of the edge."""
        edge = len(self.head)
        self.out[tail].append(edge)
        self.out[head].append(edge + 1)
        self.head += head, tail
        self.room += capacity, 0
        return edge

    def flow(self, edge: int) -> Amount:
        return self.room[edge ^ 1]

    def push(self, source: int, sink: int) -> Amount:
        """Add as much flow as fits, and return how much that was."""
        total: Amount = 0
        while (distance := self.distances(source, sink))[sink]:
            checkpoint()
            total += self._block(source, sink, distance)
        return total

    def distances(self, source: int, sink: int | None = None) -> list[int]:
        """Return for each node the number of nodes on a shortest path to it with room left, or 0 if there is none.

        If a sink is given, the search ends there, and nodes further away keep 0.
        """
        head, room = self.head, self.room
        distance = [0] * len(self.out)
        distance[source] = 1
        queue = [source]
        for node in queue:
            if sink is not None and distance[sink]:
                break
            further = distance[node] + 1
            for edge in self.out[node]:
                if room[edge] and not distance[head[edge]]:
                    distance[head[edge]] = further
                    queue.append(head[edge])
        return distance

    def _block(self, source: int, sink: int, distance: list[int]) -> Amount:
        """Send flow along shortest paths until none has room, and return how much was sent.

        The search runs backwards from the sink, so that it meets no dead end at first.
        """
        head, room = self.head, self.room
        untried = [0] * len(self.out)
        total: Amount = 0
        path: list[int] = []
        node = sink
        while True:
            if node == source:
                amount = min(room[edge] for edge in path)
                total += amount
                for edge in path:
                    room[edge] -= amount
                    room[edge ^ 1] += amount
                full = next(k for k, edge in enumerate(path) if not room[edge])
                node = head[path[full]]
                del path[full:]
            edges, nearer = self.out[node], distance[node] - 1
            for k in range(untried[node], len(edges)):
                if distance[head[edges[k]]] == nearer and room[edges[k] ^ 1]:
                    untried[node] = k
                    path.append(edges[k] ^ 1)
                    node = head[edges[k]]
                    break
            else:
                if not path:
                    return total
                distance[node] = 0
                node = head[path.pop()]
