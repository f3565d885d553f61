"""The search for a target in a sharp reactor, against the same search in an ordinary one."""

from common import python  # isort: skip

SEARCH = """import wigglewell as ww
design = ww.optimize(target_ueV=1400, model="atomistic", shutter=True, growth=ww.Growth({}), setup="paper")
assert design.reaches_target"""

usual, sharp = (python("-c", SEARCH.format(blur_nm))[0] for blur_nm in (0.3, 0.1))
print(f"with 0.3 nm of blur: {usual:.0f} s. With 0.1 nm: {sharp / usual:.1f} times that")
