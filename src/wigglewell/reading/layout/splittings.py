"""The layout of a list of splittings, with their errors, bounds and positions."""

import re

from wigglewell.errors import WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats import cells, units
from wigglewell.reading.formats.table import Table
from wigglewell.reading.layout import doubts, rows, vocabulary as v
from wigglewell.reading.layout.axis import length_unit
from wigglewell.reading.layout.energies import error_unit, has_energy, other_unit, splitting_unit
from wigglewell.reading.layout.evidence import Clue, Field, fields_of, leaders, listed, named, only, the_rest, weigh
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.omissions import account_for
from wigglewell.reading.layout.roles import Layout, Missing, Use
from wigglewell.reading.layout.summaries import without_summaries
from wigglewell.reading.options import Measurements

EXAMPLE = "E_VS (ueV)\n120\n85\n<23"
FEWEST = 3  # values
NAMED = 3.0  # a lower score means that nothing but its numbers speaks for a column
TIE, DOUBT = 1.5, 3.0  # a rival within this much of the best score is a refusal, or else a warning


def _has_length(one: Field) -> bool:
    """A lone letter outside brackets is none, as in 'dot A'."""
    is_letter = one.length and one.length[0] in ("m", "angstrom") and not Header(one.stated_unit or "").length
    return bool(one.length and not is_letter) or bool(one.row_units and one.row_units <= units.LENGTHS.keys())


def _names_valley(one: Field) -> bool:
    symbol = r"(?<![a-zA-Z])(E_?\{?([vV]|ST|st)|est(?!\.))(?![a-zA-Z])"
    return one.says(v.VALLEY) or bool(re.search(symbol, one.name) and not one.name.startswith(("Est.", "est ")))


def _names_error(one: Field) -> bool:
    """By a word, or as dE does beside E. A column whose cells carry their errors only announces them."""
    stems = {re.sub(r"[\W_]", "", units.BRACKETS.sub("", other.name)) for other in one.fields if other is not one}
    stem = re.sub(r"[\W_]", "", units.BRACKETS.sub("", one.name))
    is_delta = stem[:1] in ("d", "δ", "Δ", "u", "s") and any(other.startswith(stem[1:]) for other in stems)
    has_errors = any(re.search(rf"\d ?({cells.PLUS_MINUS}|\()", cell) for cell in one.sample)
    return (one.says(v.ERRORS | v.SPREADS) or (is_delta and stem[1:2] == "E")) and not has_errors


def _names_another(one: Field) -> bool:
    """Whether an error's header repeats that of a column which is no splitting."""
    own = Header(units.BRACKETS.sub("", one.name)).words - v.ERRORS
    others = (other for other in one.fields if other.is_numeric and not (_names_error(other) or _names_valley(other)))
    return any(
        own and own == Header(units.BRACKETS.sub("", f.name)).words and not own <= v.SPLITTING | {"e"} for f in others
    )


def _is_other_energy(one: Field) -> bool:
    return one.says(v.OTHER_ENERGIES) or one.text.startswith("t c")


def _before(one: Field) -> Field:
    """The nearest column of numbers on its left, or else itself."""
    return next((other for other in reversed(one.fields[: one.column.index]) if other.is_numeric), one)


def _is_place(one: Field) -> bool:
    return one.says(v.PLACES) and not (has_energy(one) or one.says(v.SPLITTING))


def _parts_the_rows(one: Field) -> bool:
    """Whether it differs from row to row, alone or with a second length."""
    partners = [f for f in one.fields if f.is_numeric and _has_length(f) and not f.says(v.SIZES)]
    distinct = len(set(zip(*(f.column.texts for f in (one, *partners)), strict=True)))
    return _has_length(one) and len(set(one.sample)) > 1 and distinct > 0.9 * len(one.table)


def _repeats_itself(one: Field) -> bool:
    return 2 * len(set(one.column.texts)) <= len(one.table)


SPLITTING = [
    Clue(1, "", lambda one: one.is_numeric),
    Clue(6, "it is named as a valley splitting", _names_valley),
    Clue(2, "it is named as an energy", lambda one: one.says(v.SPLITTING) and not _names_valley(one)),
    Clue(3, "it has a unit of energy", has_energy),
    Clue(-0.5, "it has a unit of something else", other_unit),
    Clue(-12, "it is named as an error", _names_error),
    Clue(-12, "it is named as another energy", lambda one: _is_other_energy(one) and not _names_valley(one)),
    Clue(-3, "it also names another energy", lambda one: one.says(v.OTHER_ENERGIES) and _names_valley(one)),
    Clue(-12, "it is a position", lambda one: _is_place(one) or (_has_length(one) and not has_energy(one))),
    Clue(-1, "it names the rows", lambda one: one.says(v.NAMES | v.COUNTS) and not one.says(v.SPLITTING)),
    Clue(-3, "it counts the rows", lambda one: len(one.fields) > 1 and one.counts_rows),
    Clue(-1.4, "it is an energy that is swept", lambda one: has_energy(one) and doubts.is_swept(one)),
    Clue(-4, "it is an axis of an array", lambda one: one.column.is_axis),
]
ERROR = [
    Clue(4, "it is named as an error", _names_error),
    Clue(1, "it names the splitting", _names_valley),
    Clue(-8, "it is a position's", lambda one: _has_length(one) or _is_place(one)),
    Clue(-8, "it is another quantity's", lambda one: _is_other_energy(one) or _names_another(one)),
    Clue(0.5, "it follows the splitting", lambda one: _names_valley(_before(one)) and _before(one) is not one),
    Clue(-8, "it has a unit of something else", lambda one: (other_unit(one) or "").lower() in units.WORDS),
]
POSITION = [
    Clue(3, "it is named as a position", _is_place),
    Clue(2, "it has a unit of length", _has_length),
    Clue(1, "it tells the rows apart", _parts_the_rows),
    Clue(-6, "it is named as a size", lambda one: one.says(v.SIZES) and not one.says(v.PLACES - {"x", "y"})),
    Clue(-6, "it is a place on the wafer", lambda one: one.says(v.ON_THE_WAFER)),
    Clue(-6, "it is an error or an energy", lambda one: one.says(v.ERRORS | v.SPLITTING) or has_energy(one)),
]


def _splitting(numeric: list[Field], fields: list[Field], how: Measurements, remarks: Remarks) -> tuple[Field, str]:
    if how.column is not None:
        return only(named(fields, how.column, "--column"), "splitting", "--column"), "you chose it"
    if not (ranking := weigh(numeric, SPLITTING, least=0.1)):
        raise Missing(f"none of the columns {listed(fields)} seems to hold splittings: give --column")
    chosen, *tied = leaders(ranking, TIE)
    if tied:
        text = f"the columns {listed([chosen, *tied])} could each be the splitting: choose one with --column"
        numbers = ",".join(str(number) for number in sorted(one.column.index + 1 for one in (chosen, *tied)))
        text += f", or fit different dots together with --pool {numbers}"
        if len(tied) > 1:
            text += ". If they are a map or several devices, write one row for each dot, with any positions in columns"
        raise (Missing if ranking[0].score < NAMED else WigglewellError)(text)
    if rivals := leaders(ranking, DOUBT)[1:]:
        remarks.warnings.append(f"The splitting is taken from {chosen.name!r}, and not {listed(rivals)} (--column).")
    return chosen, ranking[0].reason or "no other column of numbers fits"


def _error(splitting: Field, free: list[Field], how: Measurements, remarks: Remarks) -> list[Use]:
    if how.error_column is not None:
        found = [] if how.error_column == "none" else named(splitting.fields, how.error_column, "--error-column")
        reason = "you chose it"
    else:
        ranking = weigh(free, ERROR, least=3)
        found, reason = leaders(ranking), ranking[0].reason if ranking else ""
    if not found:
        return []
    one = only(found, "splitting's error", "--error-column")
    before = _before(one)
    follows_another = before.column.index > splitting.column.index and not (
        _has_length(before) or doubts.is_name(before)
    )
    if follows_another and how.error_column is None and not (_names_valley(one) or one.says(v.SPLITTING)):
        remarks.warnings.append(
            f"{one.name!r} is taken as the splitting's, but follows another column (--error-column)."
        )
    return [one.as_use("error", reason, "--error-column", error_unit(one, remarks))]


def _may_bound(one: Field, splitting: Field, remarks: Remarks) -> bool:
    """Whether a column of signs is the splitting's, by its header or by where it stands."""
    beside = [other for other in one.fields if abs(other.column.index - one.column.index) == 1]
    rivals = [
        f
        for f in beside
        if f.is_numeric and f is not splitting and not (doubts.is_name(f) or _is_place(f) or _names_error(f))
    ]
    if _names_valley(one) or not rivals or one.column.index == splitting.column.index - 1:
        return True
    if splitting in beside:
        remarks.warnings.append(
            f"The signs in {one.name!r} are taken as the splitting's, "
            f"but may belong to {listed(rivals)} (--bound-column)."
        )
    return splitting in beside


def _bound(splitting: Field, free: list[Field], how: Measurements, remarks: Remarks) -> list[Use]:
    """A column of signs such as <, or of true and false under a title that says which is a bound."""
    is_given = how.bound_column is not None
    if is_given:
        free = [] if how.bound_column == "none" else named(splitting.fields, how.bound_column or "", "--bound-column")
    else:
        free = [one for one in free if not doubts.owner_by_name(one, splitting.column)]
    for one in (one for one in free if one.sample):
        kinds = {cell.lower() for cell in one.sample}
        if kinds <= cells.SIDES.keys():
            if not (is_given or _may_bound(one, splitting, remarks)):
                continue
            return [Use(one.column, "bound", "its cells are signs", "--bound-column", sides=cells.SIDES | {"": 0})]
        meaning = next((meaning for title, meaning in v.FLAGS.items() if re.search(title, one.text)), None)
        if is_given or (meaning and kinds <= v.ANSWERS.keys()):
            marks, side = meaning or (True, -1)
            sides = {word: side if answer == marks else 0 for word, answer in v.ANSWERS.items()}
            reason = f"where it is {str(marks).lower()}, the value is {'an upper' if side < 0 else 'a lower'} bound"
            if not (is_given or marks):
                remarks.warnings.append(f"The column {one.name!r} is taken to mean: {reason} (--bound-column).")
            return [Use(one.column, "bound", reason, "--bound-column", sides=sides | ({"": 0} if marks else {}))]
    return []


def _positions(fields: list[Field], free: list[Field], how: Measurements, remarks: Remarks) -> list[Use]:
    if how.position_columns is not None:
        chosen = (
            only(named(fields, one, "--position-columns"), "position", "its number") for one in how.position_columns
        )
        reasons = dict.fromkeys(chosen, "you chose it")
    else:
        ranking = weigh(free, POSITION, least=3)
        by_name = [one for one in ranking if _is_place(one.field)]
        lacks_an_axis = len(by_name) == 1 and len(ranking) == 2 and _repeats_itself(by_name[0].field)
        ranking = by_name if by_name and not lacks_an_axis else ranking
        reasons = {one.field: one.reason for one in sorted(ranking, key=lambda one: one.field.column.index)}
        if len(reasons) > 2:
            raise WigglewellError(
                f"the columns {listed([*reasons])} could be positions: choose with --position-columns"
            )
        if reasons and not doubts.are_positions(list(reasons), remarks):
            return []
    advice = "of length. Give --position-unit, or --position-columns none if the dots lie far apart"
    return [
        one.as_use(
            "position", reason, "--position-columns, --position-unit", length_unit(one, how.position_unit, None, advice)
        )
        for one, reason in reasons.items()
    ]


def is_singlet_triplet(layout: Layout) -> bool:
    """'Est' is that splitting only where it stands alone, since beside another word it means 'estimated'."""
    column = layout.of("splitting")[0].column
    text = Header(column.name).text
    return bool(re.search(v.SINGLET_TRIPLET, re.sub(r"\best\b", "", text) if Header(text).says(v.SPLITTING) else text))


def propose(table: Table, remarks: Remarks, how: Measurements, is_bare: bool = False) -> Layout:
    """With `is_bare`, splittings that state no unit are in µeV."""
    table = rows.only_splittings(rows.only_one_wafer(without_summaries(table, remarks), how.wafer, remarks), remarks)
    if len(table) < FEWEST:
        raise Missing(f"it holds {len(table)} value(s), and a fit needs at least three")
    fields = fields_of(table)
    numeric = [one for one in fields if one.is_numeric]
    doubts.refuse_a_histogram(numeric)
    splitting, reason = _splitting(numeric, fields, how, remarks)
    remarks.notes.append(f"The splittings are the column {splitting.name!r} (--column).")
    uses = [
        splitting.as_use("splitting", reason, "--column, --unit", splitting_unit(splitting, how.unit, is_bare, remarks))
    ]

    def free(among: list[Field]) -> list[Field]:
        return [one for one in among if all(one.column is not use.column for use in uses)]

    uses += _error(splitting, free(numeric), how, remarks)
    uses += _bound(splitting, free(fields), how, remarks)
    uses += _positions(fields, free(numeric), how, remarks)
    uses += the_rest(fields, uses, doubts.is_name)
    layout = Layout(table, uses, is_named=bool(weigh([splitting], SPLITTING, least=NAMED)))
    doubts.check_the_rows(layout, fields, remarks)
    account_for(layout, how, remarks)
    return layout
