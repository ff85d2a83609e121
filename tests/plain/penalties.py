"""Seeded QUBOs of a light objective under heavy penalties, as upper triangles of Q."""

import numpy as np


def squared(weights, target):
    """(weights · x − target)², less its constant."""
    weights = np.asarray(weights, float)
    return np.triu(2 * np.outer(weights, weights), 1) + np.diag(weights * (weights - 2 * target))


def member(size, places, signs=1):
    weights = np.zeros(size)
    weights[list(places)] = signs
    return weights


def objective(rng, size, density=0.3):
    pairs = np.triu(rng.integers(-9, 10, (size, size)) * (rng.random((size, size)) < density), 1)
    return pairs + np.diag(rng.integers(-9, 10, size)).astype(float)


def forbidden_pairs(rng, penalty, size=18):
    """`penalty()` gives the size of each constraint's penalty."""
    matrix = objective(rng, size)
    for _ in range(size):
        matrix[tuple(np.sort(rng.choice(size, 2, replace=False)))] += penalty()
    return matrix


def tied_pairs(rng, penalty, size=18):
    pairs = (rng.choice(size, 2, replace=False) for _ in range(size // 2))
    ties = sum(penalty() * squared(member(size, pair, (1, -1)), 0) for pair in pairs)
    return objective(rng, size) + ties


def one_hot_groups(rng, penalty, size=18):
    groups = rng.permutation(size).reshape(-1, rng.choice([3, 6]))
    choices = sum(penalty() * squared(member(size, group), 1) for group in groups)
    return objective(rng, size, rng.choice([0, 0.3])) + choices


def knapsack(rng, penalty, size=18, slack=6):
    """The capacity fills the slack bits, and holds about half of the items."""
    items, capacity = size - slack, 2**slack - 1
    weights = rng.integers(1, max(4 * capacity // items, 3), items)
    gains = np.append(rng.integers(1, 100, items), np.zeros(slack))
    return penalty() * squared([*weights, *2 ** np.arange(slack)], capacity) - np.diag(gains)


def assignment(rng, penalty, side=4):
    cells = np.arange(side * side).reshape(side, side)
    lines = sum(penalty() * squared(member(side * side, line), 1) for line in (*cells, *cells.T))
    return lines + np.diag(rng.integers(1, 100, side * side))


def partition(rng, size=30, largest=100):
    numbers = rng.integers(1, largest, size)
    return squared(2 * numbers, numbers.sum())


def least_value(matrix):
    """By enumeration, as two halves."""
    half = len(matrix) // 2
    low, high = (
        ((np.arange(2**n)[:, None] >> np.arange(n)) & 1) for n in (half, len(matrix) - half)
    )
    first = ((low @ matrix[:half, :half]) * low).sum(axis=1)
    second = ((high @ matrix[half:, half:]) * high).sum(axis=1)
    return (first[:, None] + second + low @ matrix[:half, half:] @ high.T).min()
