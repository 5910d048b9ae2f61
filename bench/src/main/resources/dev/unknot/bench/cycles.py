"""Times gc.collect() on the graphs that Cycles.java builds. Prints the interpreter, then ns an object for each run."""
import gc
import platform
import sys
import time

graph, state, count, runs = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
dead = state == "dead"


class Pair:
    __slots__ = ("a", "b")


def build():
    """Returns the first object of each ring."""
    ring = 10 if graph == "rings" else count
    objects = [Pair() for _ in range(count)]
    random = 1
    for i, pair in enumerate(objects):
        pair.a = objects[i + 1 - ring if (i + 1) % ring == 0 else i + 1]
        if ring == count:
            random = random * 48271 % (2**31 - 1)
            pair.b = objects[random % count]
    return objects[::ring]


print(platform.python_implementation(), platform.python_version())
# The interpreter's own objects stay out of the measurement.
gc.disable()
gc.collect()
gc.freeze()
roots = None if dead else build()
for run in range(-1, runs):
    if dead:
        build()
    start = time.perf_counter_ns()
    found = gc.collect()
    elapsed = time.perf_counter_ns() - start
    if found != (count if dead else 0):
        sys.exit(f"gc.collect() found {found} objects")
    if run >= 0:
        print(elapsed / count)
