"""Recall beside the hopfieldnetwork package, recall of digits, and start-up times."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import timing

# isort: split
import numpy as np
from hopfieldnetwork import HopfieldNetwork

from hwhop.backends.model import run_model
from hwhop.problems.recall.api import recall
from hwhop.problems.recall.patterns import Signs, random_patterns
from hwhop.problems.recall.task import recall_task

NEURONS, PATTERNS, NOISE, CUES_EACH = 1024, 50, 0.1, 4
DIGIT_NOISE = (0.05, 0.1, 0.2, 0.3)


def peer_recall(peer: HopfieldNetwork, cues: Signs, mode: str) -> Signs:
    states = []
    for cue in cues:
        peer.set_initial_neurons_state(cue.copy())
        peer.update_neurons(0, mode, run_max=True)
        states.append(peer.S)
    return np.array(states)


def compare(patterns: Signs, schedule: str, mode: str) -> list[str]:
    """Both descend to rest from the same cues, on Hebb weights that are already learnt."""
    job = recall_task(patterns, rule="hebb", schedule=schedule, noise=NOISE, runs=CUES_EACH).job
    peer = HopfieldNetwork(NEURONS)
    peer.train_pattern(patterns.T)
    ours = timing.timed(lambda: run_model(job, threads=1)["state"], repeats=20)
    theirs = timing.timed(partial(peer_recall, peer, job.starts, mode), warm=False)
    wanted = patterns.repeat(CUES_EACH, axis=0)
    return [
        f"{schedule} / {mode}",
        *(timing.duration(side.seconds / job.runs) for side in (ours, theirs)),
        timing.ratio(theirs.seconds, ours.seconds),
        " / ".join(f"{(side.result == wanted).all(axis=1).mean():.2f}" for side in (ours, theirs)),
    ]


def digits(images: Path, files: str) -> list[str]:
    """The share of 1,000 noisy cues that reach their own digit, with the defaults."""
    answers = (recall(sorted(images.glob(files)), noise=noise, runs=100) for noise in DIGIT_NOISE)
    wanted = np.arange(10).repeat(100)
    return [files, *(f"{np.mean(answer.matches == wanted):.1%}" for answer in answers)]


def start_up(*command: str | Path) -> list[str]:
    launch = partial(subprocess.run, command, check=True, capture_output=True)
    seconds = timing.timed(launch, repeats=7, wall=True).seconds
    return [" ".join([Path(command[0]).name, *map(str, command[1:])]), timing.duration(seconds)]


def main() -> None:
    images = timing.command_line(__doc__).parse_args().data / "images"
    timing.print_machine()
    patterns = random_patterns(PATTERNS, NEURONS, np.random.default_rng(0))
    pairs = (("sequential", "async"), ("random", "async"), ("synchronous", "sync"))
    timing.print_table(
        ["Update: ours / theirs", "hwhop, a cue", "hopfieldnetwork", "Ratio", "Recalled"],
        (compare(patterns, *pair) for pair in pairs),
    )
    if images.is_dir():
        timing.print_table(
            ["Ten digits", *(f"{noise:.0%} flipped" for noise in DIGIT_NOISE)],
            (digits(images, files) for files in ("font8x8/[0-9].pbm", "digits32/*_0.pbm")),
        )
    hwhop = Path(sys.executable).with_name("hwhop")
    commands = [(hwhop, "--help"), (hwhop, "rooks", "8"), (sys.executable, "-c", "import numba")]
    timing.print_table(["Command", "Wall time, warm"], (start_up(*words) for words in commands))


if __name__ == "__main__":
    main()
