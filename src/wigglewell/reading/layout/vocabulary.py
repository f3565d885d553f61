"""The words that files use, as tables. Words are in lower case, and patterns are searched in lower-case text."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Quantities other than a concentration. Positions come with the most telling words first.
POSITIONS = (_words("depth height z"), _words("distance dist position pos x"))
THICKNESS = _words("thickness thick thk d t width dicke schichtdicke épaisseur epaisseur espesor spessore dikte")
CUMULATIVE = _words("cumulative cum total accumulated")
ROUGHNESS = _words("roughness rough rms sigma σ")
INTERFACE = _words("interface grading transition interdiffusion τ tau")  # a width of unknown definition
FOUR_TAU = r"(4|four)[ -]?(τ|tau)"
REPEATS = _words(
    "repeat repeats repetition repetitions reps rep period periods loop loops cycles times n wiederholungen"
)
ERRORS = _words("sigma σ error errors err std stdev stddev sd uncertainty unc ±")
BACKGROUND = _words("bckgd background bkg bg")
TIME = _words("time s sec seconds min cycle cycles")
NUMBERING = _words("time cycle index point")
STARTS, ENDS = _words("start from begin initial"), _words("end to final stop")
UPPER, LOWER = _words("top upper oben"), _words("bottom lower unten")

# Species.
SPECIES = {"ge": _words("ge germanium xge cge"), "si": _words("si silicon xsi csi")}
OTHER_SPECIES = _words("o oxygen carbon sn tin p phosphorus b boron al ga as h pt doping dopant")
CONTENT = _words("alloy composition comp concentration conc content fraction frac x sige gehalt anteil teneur")
ALLOY = r"si\W*1\s*-\s*[xy]\W*ge[\s_({]*[xy][)}]?"  # Si(1-x)Ge(x)
SHARE_OF_SI = r"si[\s_({]*[xy][\s)}]*ge[\W_]*1\s*-\s*[xy][)}]?|ge[\W_]*1\s*-\s*[xy][\s)}]*si[\s_({]*[xy][)}]?"
GE_ISOTOPES = {70: 0.2052, 72: 0.2745, 73: 0.0776, 74: 0.3652, 76: 0.0775}  # natural abundances (IUPAC)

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
    "si-fraction": ("atomic", 1.0),
    "si-percent": ("atomic", 0.01),
}
# Words beside a species that change nothing about its unit.
HARMLESS = _words(
    """c k l ka kα la lα series line edx eds eels sims apt tem stem haadf xrd xrr xps rbs raw fit fitted corrected corr
    measured meas nominal target design designed model simulated sim mean avg average smooth smoothed filtered
    calibrated quantified total sum profile data value values of in en de di the per layer well y dimensionless unitless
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
    "up": r"growth (order|sequence)|order of growth|bottom.(to.top|up)"
    r"|(substrate|bottom).first|from the (substrate|bottom)",
}
TOP_LAYERS = _words("cap capping surface oxide sio2 gate gates air vacuum ambient top upper deckschicht")
BOTTOM_LAYERS = _words("substrate sub buffer srb virtual wafer bottom lower substrat puffer")

# Lists of splittings.
VALLEY = _words("valley vs evs singlet triplet")
SPLITTING = _words("splitting splittings energy energies value values frequency freq") | VALLEY
SINGLET_TRIPLET = r"singlet|triplet|(?<![a-z\d])e?[ {]?s-?t\b(?!\.| dev)"
OTHER_ENERGIES = _words("orbital orb eorb zeeman ez charging tunnel tunneling tunnelling detuning exchange larmor tc")
HALF = r"/\s?2(?![\d.]|\s?(π|pi))|\bhalf\b|1⁄2"
COUPLING = r"(?<!2)(?<!2\W)(?<!2\W\W)(\bcoupling\b|\|(δ|delta)\|)"  # half a splitting, in most papers
FUNCTION = r"\b(log|ln|lg|sqrt|squared|variance|var|change|shift|difference|diff|deviation)\b|\^ ?2\b"
NAMES = _words("dot dots qubit qubits name id index idx no nr number n point device chip die sample wafer label")
PLACES = _words("x y position pos distance dist displacement location coordinate")
SIZES = _words("radius diameter width size thickness pitch spacer well qw barrier cap oxide depth length height rms")
ON_THE_WAFER = _words("die dies wafer reticle")
COUNTS = _words("count counts occurrences frequency freq n number dots devices weight weights fraction probability")
BINS = _words("bin bins histogram hist cdf pdf")
SPREADS = _words("ci confidence se sem stderr fwhm")  # further words for an error
# A true/false column whose title matches marks the bounds on this side, by this answer. The first match decides.
FLAGS = {
    r"\b(unresolved|not resolved|below|upper (bound|limit)|less than|at most)\b": (True, -1),
    r"\b(above|lower (bound|limit)|greater than|at least)\b": (True, 1),
    r"\b(resolved|detected)\b": (False, -1),
}
ANSWERS = dict.fromkeys(_words("true yes y t 1 x ✓ wahr"), True) | dict.fromkeys(_words("false no n f 0 falsch"), False)
OF_A_BOUND = r"bound|limit|censor|resolved|below|above|at (least|most)|[<>≤≥]"
WAFERS = _words("wafer sample heterostructure batch lot")

# Layers.
NOT_ALLOY = r"oxide|sio2|sio x|siox|al2o3|hfo2|\b(air|vacuum|ambient|gate|metal)\b"
GRADED = r"\b(graded|grading|ramp|gradient)\b"
FOOTER = r"^\W*(total|sum|average|mean)\b"
COUNT = r"(\d+|two|three|four|five|six|seven|eight|nine|ten|twelve|twenty)"
TIMES = (
    rf"\b{COUNT}[ -]?(times|periods?|pairs|cycles|loops|reps|fold|mal|fach|fois)\b|\btwice\b|\brepe[at]|wiederhol|répét"
)
REPEAT_IN_TEXT = rf"(^|[\s(\])])([x×]\s?\d+|\d+\s?[x×])($|[\s)(\[,;:.])|{TIMES}"
REPEAT_OUTSIDE = (  # but not a size, as in 10 x 10 mm
    rf"(?<![\d.a-z])(?<!\d )(?<!mm )(?<!cm )[x×*]\s?\d+(?![\d.^])"
    rf"|(?<![\w.])\d+\s?[x×*](?![a-z]|\s?\d+\s?(mm|cm|$|\^))|{TIMES}"
    r"|\b(periods?|loops?|cycles|superlattice)\b\D{0,12}\d|/.*[)\]]_?\d+\b"
    r"|\bn ?= ?\d+\b(?![.,]\d)|\b(layers|rows|lines|steps|schichten) \d"
)
