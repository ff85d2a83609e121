"""`hwhop emulate`, which prints its port and then serves until it is stopped."""

import json
import logging
import signal
from contextlib import closing
from threading import Event
from typing import Annotated, Unpack

from hwhop.backends.serial_port import BAUD_RATES, MAX_BAUD, MIN_BAUD
from hwhop.designs.choice import DesignArgument, choose
from hwhop.designs.sizes import Sizes
from hwhop.spec.errors import require_range
from hwhop.spec.options import Flag

log = logging.getLogger("hwhop")


def emulate(
    source: DesignArgument = None,
    *,
    baud: Annotated[int | None, Flag("respond only at this baud rate (default: any)", "N")] = None,
    tcp: Annotated[
        int | None, Flag("listen on this localhost TCP port instead; 0 picks a free one", "PORT")
    ] = None,
    as_json: bool = False,
    **sizes: Unpack[Sizes],
) -> None:
    from hwhop.backends.virtual.board import VirtualBoard
    from hwhop.backends.virtual.ports import open_port
    from hwhop.backends.virtual.server import serve

    chosen = choose(source, **sizes)
    rate = BAUD_RATES[0] if baud is None else baud
    require_range("the baud rate", rate, MIN_BAUD, MAX_BAUD)
    require_range("the TCP port", tcp or 0, 0, 65535)
    with closing(open_port(tcp)) as port, VirtualBoard.of(chosen.design, chosen.job, rate) as board:
        stop = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        print(json.dumps({"port": port.name}) if as_json else port.name, flush=True)
        log.info("pass --backend board --port %s; Ctrl-C stops it", port.name)
        serve(board, port, stop, strict_baud=baud is not None)
