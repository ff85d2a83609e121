"""hwhop emulate"""

import json
import logging
import signal
from argparse import ArgumentParser, Namespace
from contextlib import closing
from threading import Event

from hwhop.cli.design_options import add_design_options, chosen_design
from hwhop.backends.serial_port import BAUD_RATES, MAX_BAUD, MIN_BAUD
from hwhop.spec.errors import require_range

log = logging.getLogger("hwhop")


def configure(parser: ArgumentParser) -> None:
    add_design_options(parser)
    parser.add_argument(
        "--baud", type=int, metavar="N", help="answer only at this rate (default: at any)"
    )
    parser.add_argument(
        "--tcp", type=int, metavar="PORT", help="listen on loopback TCP instead; 0 for any port"
    )


def run(arguments: Namespace) -> None:
    from hwhop.backends.virtual.board import VirtualBoard
    from hwhop.backends.virtual.ports import open_port
    from hwhop.backends.virtual.server import serve

    chosen = chosen_design(arguments)
    baud = BAUD_RATES[0] if arguments.baud is None else arguments.baud
    require_range("the baud rate", baud, MIN_BAUD, MAX_BAUD)
    require_range("the TCP port", arguments.tcp or 0, 0, 65535)
    with (
        closing(open_port(arguments.tcp)) as port,
        VirtualBoard.of(chosen.design, chosen.job, baud) as board,
    ):
        stop = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        print(json.dumps({"port": port.name}) if arguments.json else port.name, flush=True)
        log.info("pass --backend board --port %s; Ctrl-C stops it", port.name)
        serve(board, port, stop, strict_baud=arguments.baud is not None)
