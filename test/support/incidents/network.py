"""A host for controllers that crash, and a network that loses, delays and repeats their messages."""

import heapq
import itertools
import math
from collections import defaultdict, deque

BEAT = 2.0  # seconds between repeats of the standing state
ENDLESS = 2_000  # messages and wakes in one millisecond
LULL_BEATS = 5  # in a lull only robots repeat theirs at every beat, which keeps a run cheap


class Network:
    """As with DDS, one sender's messages of one type reach one listener in order, and any others may overtake them."""

    def __init__(self, rng):
        self.now = 0.0
        self.nodes = {}
        self.loss = self.repeats = self.delay = 0.0
        self.troubled_until = 2 * BEAT
        self._rng, self._makers = rng, {}
        self._listeners = defaultdict(dict)
        self._outbox, self._timers, self._order = deque(), [], itertools.count()
        self._arrivals = defaultdict(float)
        self._beats = self._events = self._busy_since = 0
        self.later(BEAT, self._beat)

    @property
    def calm(self):
        """Every node runs, and has heard all that there is to know."""
        return len(self.nodes) == len(self._makers) and self.now > self.troubled_until and not self._faulty

    @property
    def _faulty(self):
        return self.loss or self.delay or self.repeats

    def start(self, name, maker=None):
        """`maker(send)` gives the controller, now and at every restart."""
        self._makers[name] = maker = maker or self._makers[name]
        self.nodes[name] = node = maker(lambda message: self._outbox.append((name, message)))
        for kind, handler in node.handlers().items():
            self._listeners[kind][name] = handler
        self.trouble(LULL_BEATS * BEAT)  # until the task allocator has repeated all pods

    def kill(self, name):
        del self.nodes[name]
        for listeners in self._listeners.values():
            listeners.pop(name, None)

    def listen(self, kind, handler):
        """For the test itself, which hears everything at once."""
        self._listeners[kind][handler] = handler

    def trouble(self, seconds):
        self.troubled_until = max(self.troubled_until, self.now + seconds + BEAT)

    def later(self, seconds, work):
        heapq.heappush(self._timers, (self.now + seconds, next(self._order), work))

    def call(self, request):
        """None while the node is down."""
        for node in self.nodes.values():
            if service := node.services().get(type(request)):
                reply = service(request, self.now)
                self._deliver()
                return reply
        return None

    def run(self, until):
        while True:
            self._deliver()
            due, due_at = None, self._timers[0][0]
            for node in self.nodes.values():
                if node.wake_at < due_at:
                    due, due_at = node, node.wake_at
            if due_at > until:
                self.now = until
                return
            self.now = max(self.now, due_at)
            self._count_event()
            if due:
                due.wake(self.now)
            else:
                heapq.heappop(self._timers)[2]()

    def _count_event(self):
        if self.now > self._busy_since + 0.001:
            self._busy_since, self._events = self.now, 0
        self._events += 1
        assert self._events < ENDLESS, "the controllers keep each other busy while no time passes"

    def _deliver(self):
        while self._outbox:
            self._count_event()
            sender, message = self._outbox.popleft()
            in_order = not self._faulty and self.now > self.troubled_until
            for name, handler in self._listeners[type(message)].items():
                if in_order or name is handler:
                    handler(message, self.now)
                else:
                    self._carry(sender, message, name)

    def _carry(self, sender, message, name):
        if self.loss and self._rng.random() < self.loss:
            return
        link, node = (sender, type(message), name), self.nodes[name]

        def arrive():
            if self.nodes.get(name) is node:
                self._listeners[type(message)][name](message, self.now)

        for _ in range(2 if self.repeats and self._rng.random() < self.repeats else 1):
            if self.delay or self._arrivals[link] >= self.now > 0:
                at = max(math.nextafter(self._arrivals[link], math.inf), self.now + self._rng.random() * self.delay)
                self._arrivals[link] = at
                heapq.heappush(self._timers, (at, next(self._order), arrive))
            else:
                arrive()

    def _beat(self):
        self.later(BEAT, self._beat)
        self._beats += 1
        everybody = not self.calm or self._beats % LULL_BEATS == 0
        for name, node in self.nodes.items():
            if everybody or name == "robots":
                self._outbox.extend((name, message) for message in list(node.standing(self.now)))
