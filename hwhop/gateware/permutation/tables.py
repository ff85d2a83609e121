"""The tour, its inverse and the lists of near cities. Each look-up has a copy of its own."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data

from hwhop.gateware.engine import Engine, block_memory
from hwhop.spec.permutation.network import NEAR


class Tables:
    """Each method adds a block RAM, and returns the word at the last clock's address.

    While `lent`, the first copy of the tour gives the mover `city`, from `position`.
    """

    def __init__(
        self, m: Module, engine: Engine, cities: int, write: data.View, position: Value, lent: Value
    ) -> None:
        self._m, self._engine, self._cities = m, engine, cities
        self._write, self._position, self._lent = write, position, lent
        self._bits = len(position)
        self._first_tour = self._first_near = True
        self.city = Signal(self._bits)

    def city_at(self, name: str, position: Value) -> Value:
        write = (self._write.enable, self._write.position, self._write.city)
        if not self._first_tour:
            return self._copy(f"tour_{name}", self._cities, position, write)
        self._first_tour = False
        position = Mux(self._lent, self._position, position)
        self._m.d.comb += self.city.eq(self._copy(f"tour_{name}", self._cities, position, write))
        return self.city

    def place_of(self, name: str, city: Value) -> Value:
        write = (self._write.enable, self._write.city, self._write.position)
        return self._copy(f"places_{name}", self._cities, city, write)

    def near(self, name: str, city: Value, pick: Value) -> Value:
        engine, address = self._engine, Cat(pick, city)
        if self._first_near:
            self._first_near = False
            return engine.shared_memory(self._m, "near", address)
        write = (engine.near.write, engine.near.address, engine.near.write_data)
        initial = engine.initial_words("near")
        return self._copy(f"near_{name}", self._cities * NEAR, address, write, initial)

    def _copy(
        self,
        name: str,
        depth: int,
        address: Value,
        write: tuple[Value, Value, Value],
        initial: list[int] | None = None,
    ) -> Value:
        self._m.submodules[name] = memory = block_memory(self._bits, depth, initial)
        reader, writer = memory.read_port(), memory.write_port()
        self._m.d.comb += reader.addr.eq(address)
        self._m.d.comb += Cat(writer.en, writer.addr, writer.data).eq(Cat(write))
        return reader.data
