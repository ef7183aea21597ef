"""The rows against ROSS, which runs in an environment of its own."""

import json
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from bearing_sweep import DESIGNS, SHAFT, WORK, designs, ours
from rows import Row, agreement, in_turns

import derive

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "examples"
MESH = 2e-3  # the error of ROSS's meshes


def _json_of(*command: Any) -> Any:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return json.loads(
        done.stdout[done.stdout.find("{") :] if "{" in done.stdout else done.stdout.splitlines()[-1]
    )


def _among(found: Any, theirs: Any) -> str:
    """ROSS lists torsional and axial modes too, so each of ours is matched with the nearest."""
    ratios = np.asarray(theirs)[..., None, :] / np.asarray(found)[..., None]
    return agreement(abs(ratios - 1).min(axis=-1).max(), MESH)


def _speeds(solution: derive.Solution) -> list[float]:
    return [float(mode.rad_s) for mode in solution.modes]


def ross_rows(python: str) -> Iterator[Row]:
    k, M = designs(DESIGNS)
    few = [SHAFT | {"k": k[n], "M": M[n]} for n in range(5)]
    peer = _json_of(python, HERE / "ross_peer.py", json.dumps(few))
    name = f"ROSS {peer['version']}"
    rotor = derive.load_model(EXAMPLES / "two-disk-unequal-xy.toml")
    with warnings.catch_warnings(action="ignore"):
        compressor = derive.import_ross(peer["compressor"], speed=0).shaft
    sweep, criticals, campbell, speed_map = in_turns(
        lambda: ours(k, M),
        lambda: derive.critical_speeds(rotor, 6),
        lambda: derive.campbell(rotor, 1000, 6, speeds=100),
        lambda: derive.critical_speed_map(compressor, None, "1e6:1e11:20:log", 4, spin=0),
        rounds=7,
    )
    same = _among(sweep[1][: len(few)], peer["sweep"]["values"])
    yield Row(
        WORK, f"{name}, 20 elements", sweep[0] / DESIGNS, peer["sweep"]["seconds"] / len(few), 10_000, same
    )
    # One of ROSS's six is torsional, so five are compared.
    for work, against, time, found, job, target in (
        (
            "Six critical speeds of `two-disk-unequal-xy`",
            "6 elements, warm",
            criticals[0],
            _speeds(criticals[1])[:5],
            "criticals",
            10,
        ),
        (
            "Its Campbell diagram at 100 speeds",
            "6 elements, warm",
            campbell[0],
            np.transpose([b.rad_s for b in campbell[1].branches[:5]]),
            "campbell",
            30,
        ),
        (
            "The compressor's map of 20 stiffnesses",
            "`run_ucs`",
            speed_map[0],
            list(map(_speeds, speed_map[1].solutions)),
            "map",
            100,
        ),
    ):
        yield Row(
            work, f"{name}, {against}", time, peer[job]["seconds"], target, _among(found, peer[job]["values"])
        )

    (time, answer), (their_time, theirs) = in_turns(
        lambda: _json_of(sys.executable, "-m", "derive", "solve", EXAMPLES / "two-disk.toml", "--json"),
        lambda: _json_of(python, HERE / "ross_peer.py"),
    )
    same = _among([mode["rad_s"] for mode in answer["modes"][:2]], theirs)
    yield Row("`derive solve` on `two-disk`, whole process", f"A {name} script", time, their_time, 15, same)
