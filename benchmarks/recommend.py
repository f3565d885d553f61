"""The README's recommendation on two cores, with averaged planes and with real atoms, against one `evaluate`."""

from common import ROOT, python  # isort: skip

SEARCH = """import wigglewell as ww
device = ww.Device(strain=ww.Strain(xy=0.001))
assert ww.recommend(1000, device=device, barrier_ge=0.4, model="{}", cores=2).files()"""

one, _ = python("-m", "wigglewell", "evaluate", str(ROOT / "config/recipes/plain_12.csv"))
for model in ("atomistic", "real_atoms"):
    taken, memory = python("-c", SEARCH.format(model))
    print(
        f"{model}: {taken:.0f} s and {memory:.0f} MB, which is {taken / one:.1f} evaluations with errors of the layers"
    )
