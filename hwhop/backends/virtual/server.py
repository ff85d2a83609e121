"""Carries bytes between a port and a virtual board."""

from threading import Event

from hwhop.backends.virtual.board import VirtualBoard
from hwhop.backends.virtual.ports import Port

_SLICE_CLOCKS = 1024
_IDLE_SECONDS = 0.05
_BRIDGE_BYTES = 1 << 15
"""What nobody reads is kept up to this much, and then lost, as in a USB bridge."""


def serve(board: VirtualBoard, port: Port, stop: Event, *, strict_baud: bool = False) -> None:
    """With `strict_baud`, the UART is driven at whatever rate the host has set, right or wrong."""
    unread = b""
    while not stop.is_set():
        if data := port.read(_IDLE_SECONDS if board.idle else 0):
            if strict_baud:
                board.host_baud = port.baud() or board.host_baud
            board.send(data)
        if not board.idle:
            unread = (unread + board.receive(_SLICE_CLOCKS))[-_BRIDGE_BYTES:]
        if unread:
            unread = unread[port.write(unread) :]
