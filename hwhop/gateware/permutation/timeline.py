"""Values that travel with a proposal down the pipeline."""

from amaranth import Module, Value

from hwhop.gateware.select import delayed


class Staged:
    """A value that is known `stage` clocks after its proposal starts, and at any later stage."""

    def __init__(self, m: Module, name: str, value: Value, stage: int) -> None:
        self.stage = stage
        self._m, self._name, self._copies = m, name, [value]

    def at(self, stage: int) -> Value:
        assert stage >= self.stage, f"{self._name} is not known at stage {stage}"
        while (reached := self.stage + len(self._copies)) <= stage:
            self._copies.append(delayed(self._m, self._copies[-1], name=f"{self._name}_{reached}"))
        return self._copies[stage - self.stage]
