"""The tour, its inverse and the lists of near cities. Each look-up has a copy of its own."""

from amaranth import Cat, Module, Value
from amaranth.lib import data

from hwhop.gateware.engine import Engine, block_memory
from hwhop.spec.permutation.network import NEAR


class Tables:
    """Each method adds a block RAM, and returns the word at the last clock's address."""

    def __init__(self, m: Module, engine: Engine, cities: int, write: data.View) -> None:
        self._m, self._engine, self._cities, self._write = m, engine, cities, write

    def city_at(self, name: str, position: Value) -> Value:
        write = (self._write.enable, self._write.position, self._write.city)
        return self._copy(f"tour_{name}", self._cities, position, write)

    def place_of(self, name: str, city: Value) -> Value:
        write = (self._write.enable, self._write.city, self._write.position)
        return self._copy(f"places_{name}", self._cities, city, write)

    def near(self, city: Value, pick: Value) -> Value:
        """From the copy that the host reads back."""
        return self._engine.shared_memory(self._m, "near", Cat(pick, city))

    def near_again(self, city: Value, pick: Value) -> Value:
        """From a second copy, which the host's writes reach too."""
        host, initial = self._engine.near, self._engine.initial_words("near")
        write = (host.write, host.address, host.write_data)
        return self._copy("near_copy", self._cities * NEAR, Cat(pick, city), write, initial)

    def _copy(
        self,
        name: str,
        depth: int,
        address: Value,
        write: tuple[Value, Value, Value],
        initial: list[int] | None = None,
    ) -> Value:
        self._m.submodules[name] = memory = block_memory(len(self._write.city), depth, initial)
        reader, writer = memory.read_port(), memory.write_port()
        self._m.d.comb += reader.addr.eq(address)
        self._m.d.comb += Cat(writer.en, writer.addr, writer.data).eq(Cat(write))
        return reader.data
