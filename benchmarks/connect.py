"""A cue on the virtual board: through one connection, and by a fresh `hwhop.run` each time."""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import ROOT, duration, print_machine, print_table, ratio, timed

import hwhop

CUES = 10


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        memory = Path(folder, "letters.hwhop")
        hwhop.recall(ROOT / "examples" / "letters", noise=0.1, runs=2, save=memory)
        task = hwhop.load(memory)
        cues = task.job.starts[:CUES]
        expected = hwhop.run(task, starts=cues).states
        command = [sys.executable, "-m", "hwhop", "emulate", ROOT / "boards" / "icebreaker.toml"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as board:
            try:
                where = {"backend": "board", "port": board.stdout.readline().strip()}
                fresh = timed(
                    lambda: [hwhop.run(task, starts=cue, **where).state for cue in cues], wall=True
                )
                with hwhop.connect(task, **where) as core:
                    kept = timed(lambda: [core.run(starts=cue).state for cue in cues], wall=True)
            finally:
                board.terminate()
    assert (fresh.result == expected).all() and (kept.result == expected).all()
    print_table(
        ["A 64-pixel cue by", "Wall time", "Speed"],
        [
            [name, duration(timing.seconds / CUES), ratio(fresh.seconds, timing.seconds)]
            for name, timing in (("`hwhop.run`", fresh), ("`core.run`", kept))
        ],
    )


if __name__ == "__main__":
    main()
