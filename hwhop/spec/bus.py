"""The registers through which a processor's bus reaches the core's byte stream."""

import enum

from hwhop.spec.layout import REGISTER_BITS
from hwhop.spec.protocol import MAGIC

BUSES = {"axi": "AXI4-Lite", "wishbone": "Wishbone B4"}
REGISTER_BYTES = REGISTER_BITS // 8
SIGNATURE = int.from_bytes(MAGIC) << 16


class Register(enum.IntEnum):
    """Word addresses. A byte address is four times as large."""

    STATUS = 0
    SEND_BYTE = 1
    SEND_WORD = 2
    RECEIVE = 3


class Flag(enum.IntFlag):
    WAITING = 1 << 8
    BUSY = 1 << 9


REGISTER_DOCS = {
    Register.STATUS: (
        f"Read. {Flag.WAITING:#x}: a byte is waiting. {Flag.BUSY:#x}: a run is under way. "
        f"The top half is always {SIGNATURE >> 16:#x}"
    ),
    Register.SEND_BYTE: "Write. Sends the low byte to the core",
    Register.SEND_WORD: "Write. Sends four bytes, the lowest first",
    Register.RECEIVE: "Read. As STATUS, with the waiting byte in the low bits; takes that byte",
}
