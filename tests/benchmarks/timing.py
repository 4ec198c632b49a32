"""How the benchmarks time their work, and print a row of their table."""

import subprocess
import sys
import time

# A child's peak memory starts from its parent's, so a small parent stands between.
MEASURED = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000)
"""


def best(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(*args, repeats=3):
    """Seconds and peak megabytes of a whole Python process."""
    command = [sys.executable, "-c", MEASURED, *map(str, args)]
    return min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(repeats))


def row(work, measured, target):
    print(f"| {work} | {measured} | {target} |", flush=True)


def speedup(theirs, ours, rounds=7):
    """The two take turns, so that a busy spell on the machine falls on both."""
    times = [(best(theirs, 1), best(ours, 1)) for _ in range(rounds)]
    return min(t for t, _ in times) / min(t for _, t in times)
