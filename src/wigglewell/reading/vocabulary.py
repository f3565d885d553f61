"""The words that files use, as tables. Words are in lower case, and patterns are searched in lower-case text."""

from wigglewell.physics.constants import A0, MONOLAYER, UEV_PER_GHZ


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Lengths. A header's "a0" may be the lattice constant or Bohr's radius, so only --length-unit can say it.
NANOMETRES = {"nm": 1.0, "angstrom": 0.1, "um": 1e3, "ml": MONOLAYER, "m": 1e9, "mm": 1e6, "pm": 1e-3, "a0": A0}
NANOMETRES["cm"] = 1e7
LENGTH_SPELLINGS = {
    "nm": _words("nm nanometer nanometers nanometre nanometres"),
    "angstrom": _words("å a ang angstrom angstroms ångström ångstrom angstroem"),
    "um": _words("um μm micron microns micrometer micrometers micrometre micrometres"),
    "ml": _words("ml monolayer monolayers"),
    "m": _words("m meter meters metre metres"),
    "mm": _words("mm"),
    "cm": _words("cm"),
    "pm": _words("pm"),
}

# Quantities other than a concentration. Positions come with the most telling words first.
POSITIONS = (_words("depth height z"), _words("distance dist position pos x"))
THICKNESS = _words("thickness thick thk d t width")
CUMULATIVE = _words("cumulative cum total accumulated")
ROUGHNESS = _words("roughness rough rms sigma σ")
INTERFACE = _words("interface grading transition interdiffusion τ tau")  # a width of unknown definition
REPEATS = _words("repeat repeats repetition repetitions reps rep period periods loop loops cycles times n")
ERRORS = _words("sigma σ error errors err std stdev stddev sd uncertainty unc ±")
BACKGROUND = _words("bckgd background bkg bg")
TIME = _words("time s sec seconds min cycle cycles")
NUMBERING = _words("time cycle index point")
STARTS, ENDS = _words("start from begin initial"), _words("end to final stop")

# Species.
SPECIES = {"ge": _words("ge germanium xge cge"), "si": _words("si silicon xsi csi")}
OTHER_SPECIES = _words("o oxygen carbon sn tin p phosphorus b boron al ga as h pt doping dopant")
CONTENT = _words("alloy composition comp concentration conc content fraction frac x sige")
ALLOY = r"si\W*1\s*-\s*[xy]\W*ge[\s_({]*[xy][)}]?"  # Si(1-x)Ge(x)
GE_ISOTOPES = {70: 0.2052, 72: 0.2745, 73: 0.0776, 74: 0.3652, 76: 0.0775}  # natural abundances (IUPAC)
ATOMIC_MASS = {"si": 28.085, "ge": 72.630}

# What a species' column measures. The first pattern that matches decides.
MEASURES = {
    "source": r"\b(rate|flux|flow|sccm|slm|bep|torr|mbar|pa|pressure|temp|temperature|shutter|valve|power|dose|geh4"
    r"|ge2h6|germane|gecl4|sih4|si2h6)\b|°c|\b(å|a|nm|ml|μm|um)\s*/\s*(s|sec|min|h)\b",
    "signal": r"\b(a\.?\s?u|arb|arbitrary|counts?|cts|cps|kcps|intensity|int|signal|net|yield|ions?|k.?ratio)\b"
    r"|\bc/s\b|\bg\s*/\s*c[mc]|cm\^?-2|/\s*cm\^?2|\d\d\s?ge\W*/\W*\d\d\s?si",
    "density": r"(\b(atoms?|at|1)\.?\s*)?(/\s*|\bper )?\b(?P<length>cm|nm|m)\s?\^?[({]?-?3[)}]?|/\s*cc\b",
    "weight": r"\b(wt|weight|mass|w/w|m/m|gew|massen?)\b|\bw\W{0,2}%",
    "atomic": r"ge\s*/\s*\(\s*(si\s*\+\s*ge|ge\s*\+\s*si)\s*\)",
    "ratio": r"\bge\s*(/|:|\bto\b)\s*si\b",
    "inverse ratio": r"\bsi\s*(/|:|\bto\b)\s*ge\b",
}
NEEDS_CALIBRATION = {
    "source": "is a setting of the reactor, such as a rate or a flow",
    "signal": "is raw counts or in arbitrary units",
}
ATOMIC = _words("at atom atoms atomic mol mole molar")
SCALES = {0.01: _words("% percent pct percentage"), 1e-3: _words("‰ permille"), 1e-6: _words("ppm ppma")}
SCALES[1.0] = _words("fraction frac")
PER_CM3 = {"cm": 1.0, "nm": 1e21, "m": 1e-6}
POWER_OF_TEN = r"(?:[x×*]\s*)?(?:1(?:\.0*)?e|10\s?\^?[({]?|\be)([-+]?\d{1,2})\b[)}]?"
GE_UNITS = {  # what --ge-unit can say
    "fraction": ("atomic", 1.0),
    "percent": ("atomic", 0.01),
    "weight-percent": ("weight", 0.01),
    "ratio": ("ratio", 1.0),
    "cm-3": ("density", 1.0),
}
# Words beside a species that change nothing about its unit.
HARMLESS = _words(
    """c k l ka kα la lα series line edx eds eels sims apt tem stem haadf xrd xrr xps rbs raw fit fitted corrected corr
    measured meas nominal target design designed model simulated sim mean avg average smooth smoothed filtered
    calibrated quantified total sum profile data value values of in the per layer well y dimensionless unitless
    none column"""
)

# Directions. A firm word says which way the axis runs, and with the others it is only our habit.
FIRM = {
    "depth": r"\bdepth\b|\b(from|below|under)( the)? (surface|top|cap)\b",
    "height": r"\bheight\b|^z nm$|\babove\b|\bfrom( the)? (substrate|bottom|buffer)\b|\bgrowth\b",
}
HABIT = {"depth": _words("distance dist surface top"), "height": _words("z x substrate bottom") | THICKNESS}
ROW_ORDERS = {  # said above a table of layers
    "down": r"top.(to.bottom|down)|(surface|cap|top).first|from the (surface|top)",
    "up": r"growth (order|sequence)|bottom.(to.top|up)|(substrate|bottom).first|from the (substrate|bottom)",
}
TOP_LAYERS = _words("cap capping surface oxide sio2 gate gates air vacuum ambient top upper")
BOTTOM_LAYERS = _words("substrate sub buffer srb virtual wafer bottom lower")

# Lists of splittings. An energy's unit is in µeV, and a frequency's counts through Planck's constant.
ENERGIES = {"uev": 1.0, "μev": 1.0, "microev": 1.0, "mev": 1e3, "ev": 1e6, "nev": 1e-3}
ENERGIES |= {"hz": 1e-9 * UEV_PER_GHZ, "mhz": 1e-3 * UEV_PER_GHZ, "ghz": UEV_PER_GHZ, "thz": 1e3 * UEV_PER_GHZ}
SINGLET_TRIPLET = _words("singlet triplet st est")
VALLEY = _words("valley vs evs ev") | SINGLET_TRIPLET
SPLITTING = _words("splitting splittings energy energies value values frequency freq") | VALLEY
BESIDE_SPLITTING = _words("e v f h δ δe in the of measured meas fit fitted data list column mean")
OTHER_ENERGIES = _words("orbital orb eorb zeeman ez charging tunnel tunneling tunnelling detuning exchange larmor")
COUPLING = r"(?<!2)(?<!2\W)(?<!2\W\W)(\bcoupling\b|\|(δ|delta)\|)"  # half a splitting
NAMES = _words("dot dots qubit qubits name id index idx no nr number n point device chip die sample wafer label")
PLACES = _words("x y position pos distance dist displacement location coordinate")
SIZES = _words("radius diameter width size thickness pitch")
SIDES = {"<": -1, "<=": -1, "≤": -1, "≲": -1, ">": 1, ">=": 1, "≥": 1, "≳": 1, "=": 0, "~": 0, "≈": 0, "": 0}
OF_A_BOUND = r"bound|limit|censor|unresolved|below|above|at (least|most)"
STATISTIC = r"^\W*(total|sum|average|avg|mean|median|std|stdev|standard deviation|min|max|count)\b"

# Cells.
BLANKS = _words("- -- --- – — nan na n/a #n/a none null") | {""}
ENDLESS = _words("inf infinite infinity ∞ bulk semi-infinite substrate")
NOT_ALLOY = r"oxide|sio2|sio x|siox|al2o3|hfo2|\b(air|vacuum|ambient|gate|metal)\b"
FOOTER = r"^\W*(total|sum|average|mean)\b"
REPEAT_IN_TEXT = r"(^|[\s(\])])([x×]\s?\d+|\d+\s?[x×])($|[\s)(\[])|\brepeat"

# Files that we recognise but do not read, by their first bytes.
UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"MATLAB 7.3": "a MATLAB file of version 7.3, where we read up to save('-v7')",
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"II*\0": "an image",
    b"MM\0*": "an image",
    b"\x1f\x8b": "compressed with gzip",
    b"PAR1": "a Parquet table",
    b"CPYA": "an Origin project",
    b"CPYUA": "an Origin project",
    **{bytes([0x80, protocol]): "a Python pickle, which could run any code" for protocol in range(2, 6)},
}
