"""A HAL component that tells probe.hal where the probe will trigger next.

programs/contacts.txt has a line for each touch since the start: the centre of the
sphere of slide positions in which the probe is triggered.
"""

import importlib
import time
from pathlib import Path

CONTACTS = Path("programs/contacts.txt")
OUT_OF_REACH = (0.0, 0.0, 1000.0)
PAUSE_S = 0.01


def main() -> None:
    """Follow the count of touches until LinuxCNC ends."""
    # By name, or type checkers take the repository's hal folder for it.
    hal = importlib.import_module("hal")
    component = hal.component("stylus")
    for axis, value in zip("xyz", OUT_OF_REACH, strict=True):
        component.newpin(axis, hal.HAL_FLOAT, hal.HAL_OUT)
        component[axis] = value
    component.newpin("touches", hal.HAL_S32, hal.HAL_IN)
    component.ready()
    while True:
        lines = CONTACTS.read_text().splitlines() if CONTACTS.exists() else []
        for line in lines[component["touches"] :][:1]:
            for axis, word in zip("xyz", line.split(), strict=True):
                component[axis] = float(word)
        time.sleep(PAUSE_S)


if __name__ == "__main__":
    main()
