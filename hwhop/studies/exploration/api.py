"""`hwhop.explore`."""

import logging
import re
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any, Literal, get_args

from hwhop.backends.choice import Reporter
from hwhop.backends.executors import open_pool
from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import check_plot, save_plot
from hwhop.formats.tables import write_csv
from hwhop.fpga.boards import Board, board_named
from hwhop.problems.answer import Answer
from hwhop.problems.options import OUTPUT
from hwhop.problems.saved import load_task, save_task
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.options import Argument, Flag, public
from hwhop.studies.exploration import report, search
from hwhop.studies.exploration.journal import Journal
from hwhop.studies.exploration.quality import at_bits

log = logging.getLogger("hwhop")

DEFAULT_BOARD = "ulx3s-85f"
DEFAULT_QUALITY = 0.99
Placing = Literal["none", "smallest", "all"]
PLACINGS: tuple[Placing, ...] = get_args(Placing)


class ExplorationAnswer(Answer):
    points: list[dict[str, Any]]
    smallest: dict[str, Any] | None
    measure: str
    board: str
    resumed: int


def _parse_numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for item in text.split(","):
        span = re.fullmatch(r"\s*(\d{1,4})(?:-(\d{1,4}))?\s*", item)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise InputError(f"give numbers such as 2,4,8 or 2-8, not {text!r}")
        numbers += range(int(span[1]), int(span[2] or span[1]) + 1)
    return numbers


@public
def explore(
    source: Annotated[
        Task | PathArgument,
        Argument("a network from --save", "FILE.hwhop", python="or what `load` gives"),
    ],
    *,
    board: Annotated[str, Flag("the board that a design must fit")] = DEFAULT_BOARD,
    weight_bits: Annotated[
        Sequence[int] | None,
        Flag(
            "widths to try, such as 2,4,8 or 2-8 (default: up to the file's)",
            "LIST",
            parse=_parse_numbers,
        ),
    ] = None,
    lanes: Annotated[
        Sequence[int] | None,
        Flag("lanes to try (default: about 1,4,16,64,256 and all)", "LIST", parse=_parse_numbers),
    ] = None,
    quality: Annotated[
        float, Flag("minimum quality, where 1 is the best score", "Q")
    ] = DEFAULT_QUALITY,
    seconds: Annotated[float | None, Flag("maximum time per run", "S")] = None,
    place: Annotated[
        Placing, Flag("designs to place and route, for real area and Fmax; minutes each")
    ] = "none",
    simulate: Annotated[bool, Flag("count clocks on the Verilog; seconds each")] = False,
    fresh: Annotated[bool, Flag("ignore cached results")] = False,
    scheduler: Annotated[
        str | None, Flag("spread the work over this Dask cluster", "ADDRESS")
    ] = None,
    threads: Annotated[
        int | None, Flag("jobs at once on this machine (default: all cores)", "N")
    ] = None,
    plot: Annotated[PathArgument | None, Flag("draw the points as PNG, SVG or PDF", "FILE")] = None,
    output: Annotated[
        PathArgument | None, Flag("write the points as a table", "FILE.csv", names=OUTPUT)
    ] = None,
    save: Annotated[
        PathArgument | None, Flag("save the network at the smallest design's bits", "FILE.hwhop")
    ] = None,
    progress: Reporter = None,
) -> ExplorationAnswer:
    """Answer quality, area and time per run of a saved network, over weight bits and lanes.

    The answer has `points`, and as `smallest` the one that keeps `quality` (1 is the best score
    found) and takes at most `seconds` a run. Area and clocks are estimates, unless `place` is
    "smallest" or "all" and `simulate` is set. Finished work is kept, and used again unless `fresh`.
    """
    target = _checked(board, quality, seconds, place)
    if plot is not None:
        check_plot(plot)
    task = source if isinstance(source, Task) else load_task(source)
    designs = search.designs(task, weight_bits, lanes)
    with open_pool(scheduler, threads) as pool:
        journal = Journal(pool, progress, fresh=fresh)
        try:
            measure, points = search.survey(
                task,
                designs,
                target,
                journal,
                simulate=simulate,
                threads=1 if scheduler else threads,
            )
            if place == "all":
                points |= search.placed(points, target, journal)
            chosen = search.smallest(points, target, quality, seconds)
            # A design that turns out too large or too slow gives way to the next.
            while place == "smallest" and chosen and points[chosen].area_from == "estimate":
                points |= search.placed({chosen: points[chosen]}, target, journal)
                if not search.smallest({chosen: points[chosen]}, target, quality, seconds):
                    chosen = search.smallest(points, target, quality, seconds)
        except KeyboardInterrupt:
            log.warning("what is finished has been kept; give the same command again to resume")
            raise
    if journal.resumed:
        log.info(f"{journal.resumed} results were kept from earlier; --fresh works them out again")

    best, listed = points[chosen] if chosen else None, list(points.values())
    wanted = f"a quality of {100 * quality:g}%"
    wanted += f" within {report.duration(seconds)} a run" if seconds else ""
    verdict = (
        f"the smallest design that keeps {wanted} on the {target.name} is the {chosen}"
        if chosen
        else f"no design that fits the {target.name} keeps {wanted}"
    )
    rows = [_values(point) for point in listed]
    answer = ExplorationAnswer(
        {
            "points": rows,
            "smallest": best and _values(best),
            "measure": measure,
            "board": target.name,
            "resumed": journal.resumed,
        },
        f"{report.table(listed, measure, best)}\n{verdict}",
        best is not None,
        partial(report.plot, points=listed, best=best, wanted=quality, board=target.name),
    )
    if output is not None:
        write_csv(output, [list(rows[0]), *(row.values() for row in rows)])
    if plot is not None:
        save_plot(answer.plot, plot)
    if save is not None and chosen:
        save_task(at_bits(task, search.rounded_bits(chosen)), save)
    return answer


def _values(point: search.Point) -> dict[str, Any]:
    return asdict(point) | {"seconds_per_run": point.seconds_per_run, "fits": not point.problem}


def _checked(name: str, quality: float, seconds: float | None, place: str) -> Board:
    require_choice("what to place", place, PLACINGS)
    if not 0 <= quality <= 1:
        raise InputError(f"the quality must be from 0 to 1, such as 0.99, not {quality!r}")
    if seconds is not None and not 0 < seconds < 1e9:
        raise InputError(f"the time for a run must be some seconds above 0, not {seconds!r}")
    board = board_named(name)
    if board.family is None or board.capacity is None:
        raise InputError(f"hwhop does not know the size of the {board.name}; choose another board")
    if place != "none" and not board.family.bitstream:
        raise InputError(f"the open tools cannot place for the {board.name}; leave out --place")
    return board
