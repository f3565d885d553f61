"""The searches on two cores. Give the Python of an environment with release 0.4, and each is timed beside that."""

from common import timed  # isort: skip

import sys
import tempfile

NEED, AVERAGED = "recommend --threshold 1000 --shear 0.001 --cores 2", "--model atomistic"
AS_RELEASED = "--setup paper --barrier-ge 0.3"
SHUTTER = f"optimize --objective guaranteed --shutter --interdiffusion-nm 0.3 --shear 0.001 {AVERAGED}"
WORK = {  # our command, and the release's
    "averaged planes, in the release's conditions": (f"{NEED} {AVERAGED} {AS_RELEASED}", f"{NEED} {AVERAGED}"),
    "three barriers, and today's tolerances": (f"{NEED} {AVERAGED}", None),
    "the same with a blur of 0.1 nm": (f"{NEED} {AVERAGED} --interdiffusion-nm 0.1", None),
    "real atoms, in the release's conditions": (f"{NEED} {AS_RELEASED}", NEED),
    "real atoms, as in the README": (NEED, None),
    "a shutter design": (f"{SHUTTER} --setup paper", SHUTTER),
}

for name, commands in WORK.items():
    costs = []
    for python, command in zip([sys.executable, *sys.argv[1:2]], commands, strict=False):
        with tempfile.TemporaryDirectory() as folder:
            costs += [timed([python, "-m", "wigglewell", *command.split()], folder)] if command else []
    ours, *released = costs
    line = f"{name}: {ours.seconds:.1f} s, {ours.processor_s:.1f} s of processor time, and {ours.memory_mb:.0f} MB"
    for one in released:
        of_the_time, of_the_processor = one.seconds / ours.seconds, one.processor_s / ours.processor_s
        line += f". The release takes {of_the_time:.1f} and {of_the_processor:.1f} times that"
    print(line, flush=True)
