"""The permutation array's definition, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.job import Results
from hwhop.spec.permutation.network import starting_tour
from tests.plain.bipolar import draws, noise


def cuts(tour, near, move, i, x):
    """Three cuts in the tour's order, or None. Cut i is before position i."""
    n = len(tour)
    a = tour[i] if move == "backward" else tour[i - 1]
    j = (tour.index(near[a][x % 16]) + (move == "forward")) % n
    if move != "shift":
        return (i, j, j) if 2 <= (j - i) % n <= n - 2 else None
    k = tour.index(near[tour[j - 1]][x // 16 % 16])
    return (i, j, k) if 0 < (j - i) % n < (k - i) % n else None


def moved(tour, i, j, k):
    """The new tour, and the first and last position rearranged. The longest stretch stays."""
    n, reverse = len(tour), j == k
    i, j, k = max([(i, j, k), (j, k, i), (k, i, j)], key=lambda cut: (cut[0] - cut[2]) % n)
    places = [(i + step) % n for step in range((k - i) % n)]
    cities, split = [tour[place] for place in places], (j - i) % n
    new = dict(
        zip(places, cities[::-1] if reverse else cities[split:] + cities[:split], strict=True)
    )
    return [new.get(place, city) for place, city in enumerate(tour)], places[0], places[-1]


def run_once(network, settings, seed, best):
    distances, near = network.distances.tolist(), network.near.tolist()
    symmetric = distances == network.distances.T.tolist()
    moves = ["forward", "shift", "backward", "shift"] if symmetric else ["shift"]
    random, trace, sweeps = draws(seed), [], 0

    def length(tour):
        return sum(distances[tour[place - 1]][tour[place]] for place in range(len(tour)))

    def reached(tour):
        return settings.target is not None and length(tour) <= settings.target

    def anneal(tour):
        nonlocal best, sweeps
        temperature = settings.temperature
        for sweep in range(settings.sweeps + settings.settle):
            sweeps += 1
            if sweep and sweep % settings.hold == 0:
                temperature = (temperature * settings.cooling) >> 12
            for i in range(len(tour)):
                x = next(random)
                if not (found := cuts(tour, near, moves[sweep % len(moves)], i, x)):
                    continue
                new, first, last = moved(tour, *found)
                change = length(new) - length(tour)
                if change <= (noise(x, temperature) if sweep < settings.sweeps else 0):
                    if change > 0 and length(tour) < length(best):
                        best = tour
                    tour = new
                    trace.append((sweeps, first, last, length(tour)))
                    if reached(tour):
                        return tour
        return tour

    for _ in range(settings.restarts):
        if not reached(best):
            ended = anneal(best)
            best = min(ended, best, key=length)
    row = {"tour": best, "energy": length(best), "sweeps": sweeps, "flips": len(trace)}
    return row, np.array(trace, np.int64).reshape(-1, 4)


def run(job):
    rows, traces = zip(
        *(
            run_once(job.network, job.settings, seed, starting_tour(job, number, seed).tolist())
            for number, seed in enumerate(job.seeds().tolist())
        ),
        strict=True,
    )
    return Results(Results.from_rows(rows).columns, list(traces))
