"""Proves properties of the generated Verilog, and shows that a planted fault breaks each proof."""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from checker import Proof, check, check_faulty
from claims import proofs

from hwhop.spec.errors import ToolError
from hwhop.toolchain.process import available_cores


def outcome(proof: Proof, keep: Path | None) -> tuple[bool, str]:
    started = time.monotonic()
    if keep:
        (keep := keep / proof.name).mkdir(parents=True, exist_ok=True)
    try:
        verdict = check(proof, keep)
        broken = check_faulty(proof).broken_assertion if verdict.passed else None
    except ToolError as error:
        return False, f"{proof.name}: NOT CHECKED: {error}"
    if not verdict.passed:
        return False, f"{proof.name}: NOT PROVED: {proof.claim}\n{verdict.output[-1500:]}"
    if broken is None:
        return False, f"{proof.name}: a planted fault was NOT CAUGHT: {proof.fault.name}"
    method = f"for {proof.depth} clocks" if proof.induction is None else "by induction"
    return True, (
        f"{proof.name}: proved {method}: {proof.claim} ({time.monotonic() - started:.0f} s)\n"
        f"  with the fault that {proof.fault.name}, {broken} fails"
    )


def main() -> int:
    known = {proof.name: proof for proof in proofs()}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(known)}")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep models and waveforms here")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no proof named {min(unknown)!r}")
    chosen, failed = [known[name] for name in arguments.names or known], 0
    with ThreadPoolExecutor(available_cores()) as pool:
        for passed, text in pool.map(lambda proof: outcome(proof, arguments.keep), chosen):
            print(text, flush=True)
            failed += not passed
    print(f"proofs: {len(chosen) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
