"""The inputs of a life sheet."""

from collections.abc import Sequence
from dataclasses import replace

from calcs.framework.case import Schema
from calcs.framework.dates import DateInput
from calcs.framework.fields import length, pressure, temperature
from calcs.framework.files import READING_OPTIONS, FilesInput
from calcs.framework.inputs import ChoiceInput, Either, NumberInput, TextInput
from calcs.framework.rows import RowsInput
from calcs.framework.text import _
from calcs.framework.units import CORROSION_RATE, COUNT, HOURS, KELVINS, SHARE, YEARS
from calcs.sheets.common.metal import HEADING_INPUTS, MATERIAL_DEVIATIONS
from calcs.sheets.common.standards import BASIS_INPUTS
from calcs.sheets.life.incident.inputs import INCIDENT_DEVIATIONS, INCIDENT_INPUTS
from calcs.sheets.life.inspections.inputs import DATE_ORDER, THICKNESS_FILES
from calcs.sheets.life.limits.inputs import LIMIT_DEVIATIONS, LIMIT_INPUTS
from calcs.sheets.life.models import Method, model_inputs
from calcs.sheets.tube.sizes import NPS

HISTORY = Either("past", _("History given"), {"history": _("Operating periods"), "history_file": _("Plant readings")})

DIAMETER = Either("diameter", _("Diameter given"), {"outside_diameter": _("Outside"), "nps": _("Pipe size")})

PERIODS = RowsInput(
    key="history",
    label=_("Operating periods"),
    help=_("In order of time, each at its typical pressure and metal temperature. A shutdown has no pressure."),
    columns=(
        NumberInput(key="duration", label=_("Duration"), quantity=YEARS, above=0, at_most=1e7, required=True),
        pressure("pressure", _("Pressure"), required=True),
        temperature("temperature", _("Metal temperature"), required=True),
        length("start_thickness", _("Wall at start"), required=True),
        length("end_thickness", _("Wall at end"), required=True),
    ),
)

COLUMN_ROLES = {
    "time": _("Time of the reading"),
    "pressure": _("Pressure in the tubes"),
    "temperature": _("Skin thermocouple"),
    "quality": _("Quality of the readings"),
    "tag": _("Tag of each row"),
    "value": _("Value of each row's tag"),
    "unit": _("Unit of each row"),
}
"""What a column of a historian export can hold."""

FILES = FilesInput(
    key="history_file",
    label=_("Historian exports"),
    help=_("A table with the time, the pressure, and one column for each skin thermocouple."),
    options=(
        DATE_ORDER,
        ChoiceInput(
            key="epoch",
            label=_("Times that are plain numbers"),
            choices={
                "1900": _("Days from 1900, as in most workbooks"),
                "1904": _("Days from 1904, as in old Mac workbooks"),
                "1960": _("Seconds from 1960, as in SAS"),
                "1970": _("Seconds from 1970, as in Unix"),
            },
        ),
        ChoiceInput(
            key="good_quality", label=_("Code of a good reading"), choices={"0": _("0 is good"), "1": _("1 is good")}
        ),
        *READING_OPTIONS,
        TextInput(key="pressure_column", label=_("Pressure column"), longest=200),
        TextInput(key="pressure_unit", label=_("Unit of pressure"), longest=20),
        TextInput(key="temperature_unit", label=_("Unit of temperature"), longest=20),
        TextInput(key="skip_columns", label=_("Columns to leave out"), longest=5000, multiline=True),
    ),
)

INSPECTIONS = RowsInput(
    key="thickness_readings",
    label=_("Thickness readings"),
    help=_("The thinnest wall found at each inspection."),
    columns=(DateInput(key="date", label=_("Date"), required=True), length("thickness", _("Wall"), required=True)),
)

_SPAN = (DateInput(key="start", label=_("From"), required=True), DateInput(key="end", label=_("Until"), required=True))

SHUTDOWNS = RowsInput(
    key="shutdowns",
    label=_("Known shutdowns"),
    help=_("Missing readings between these dates do no damage. Readings that are there still count."),
    columns=_SPAN,
)

FAULTS = RowsInput(
    key="instrument_faults",
    label=_("Known instrument faults"),
    help=_("This column's readings between these dates are treated as missing, and filled in."),
    columns=(
        TextInput(key="column", label=_("Column"), longest=200, required=True),
        *_SPAN,
        TextInput(key="reason", label=_("Reason"), longest=200, required=True),
    ),
)

_READINGS = (
    DateInput(
        key="readings.in_service",
        label=_("In service since"),
        help=_("The time from this date to the first reading counts as a gap."),
    ),
    DateInput(
        key="readings.replaced",
        label=_("Tube replaced on"),
        help=_("The readings before this date were on the old tube, and do no damage."),
    ),
    TextInput(
        key="readings.thermocouples",
        label=_("Thermocouples that watch this tube"),
        help=_("One on each line. If left empty, all. The others only help to fill in missing readings."),
        longest=20_000,
        multiline=True,
    ),
    NumberInput(
        key="readings.longest_step",
        label=_("Longest step between readings"),
        help=_("A longer one is a gap. If left empty, three times the usual step around it, and at least 2 h."),
        quantity=HOURS,
        above=0,
        at_most=1e5,
    ),
    NumberInput(
        key="readings.frozen_after",
        label=_("A reading is frozen after"),
        help=_("An instrument that gives exactly the same value for this long is taken as stuck."),
        quantity=HOURS,
        above=0,
        at_most=1e7,
        default="24 h",
    ),
    temperature(
        "readings.gap_temperature",
        _("Temperature assumed in gaps"),
        _("If left empty, what is exceeded for 1 % of the running time, or the reading on either side if hotter."),
    ),
    pressure(
        "readings.gap_pressure",
        _("Pressure assumed in gaps"),
        _("If left empty, what is exceeded for 1 % of the running time, or the reading on either side if higher."),
    ),
)

FUTURE_INPUTS = (
    length("thickness", _("Wall today"), _("If left empty, the wall at the end of the history.")),
    DateInput(
        key="assessment_date",
        label=_("Date of assessment"),
        help=_("The day on which the history ends and the remaining life starts. With readings, that of the last."),
    ),
    pressure("future.pressure", _("Future operating pressure"), required=True),
    temperature(
        "future.temperature",
        _("Future metal temperature"),
        _("Without an allowance. If the tube warms during a run, that at its start."),
        required=True,
    ),
    temperature(
        "future.end_temperature",
        _("Metal temperature at the end of a run"),
        _("Only if the tube warms during a run, as with coke. The first run starts today."),
    ),
    NumberInput(
        key="future.run_length",
        label=_("Length of a run"),
        help=_("After this time the tube is cleaned, and starts cool again."),
        quantity=YEARS,
        at_least=24,
        at_most=1e7,
    ),
    NumberInput(
        key="future.temperature_allowance",
        label=_("Temperature allowance"),
        help=_("Added to the future temperature. If left empty, none."),
        quantity=KELVINS,
        at_least=0,
        at_most=300,
    ),
    NumberInput(
        key="future.corrosion_rate",
        label=_("Future corrosion rate"),
        help=_("If left empty, the greater of the long-term and the latest measured rate."),
        quantity=CORROSION_RATE,
        at_least=0,
        at_most=100,
    ),
    pressure(
        "elastic_pressure",
        _("Elastic design pressure"),
        _("The highest pressure for short periods, such as the relief setting. If left empty, the future pressure."),
    ),
    length("retirement_thickness", _("Retirement thickness"), _("The owner's own lowest wall, if there is one.")),
    NumberInput(key="required_life", label=_("Required life"), quantity=YEARS, at_least=1, at_most=1e7),
    DateInput(key="target_date", label=_("Target date"), help=_("Such as the next turnaround.")),
    NumberInput(key="life_extension", label=_("Extend the life by"), quantity=SHARE, above=0, at_most=10),
)

DIAMETERS = RowsInput(
    key="diameter_readings",
    label=_("Diameter readings"),
    help=_("The outside diameter at one place. The earliest reading is the baseline."),
    columns=(DateInput(key="date", label=_("Date"), required=True), length("diameter", _("Diameter"), required=True)),
)
GROWTH_LIMIT = NumberInput(
    key="growth_limit",
    label=_("Growth limit"),
    help=_("The owner's limit, as a share of the baseline, such as 3 %. There is no default."),
    quantity=SHARE,
    above=0,
    at_most=0.2,
)

_PROBABILITY = (
    NumberInput(
        key="probability.temperature_deviation",
        label=_("Uncertainty in temperature"),
        help=_("One standard deviation of an error that holds for past and future alike. Enter 0 for none."),
        quantity=KELVINS,
        at_least=0,
        at_most=50,
    ),
    NumberInput(
        key="probability.corrosion_deviation",
        label=_("Uncertainty in corrosion rate"),
        help=_("One standard deviation, as a share of the future rate."),
        quantity=SHARE,
        at_least=0,
        at_most=3,
    ),
    NumberInput(key="probability.seed", label=_("Seed"), quantity=COUNT, at_least=0, at_most=999_999),
)

_SCHEMA = Schema(
    "life",
    (
        *HEADING_INPUTS,
        *BASIS_INPUTS,
        length("outside_diameter", _("Outside diameter")),
        NPS,
        TextInput(key="design_reference", label=_("Design sheet"), longest=250),
        PERIODS,
        FILES,
        INSPECTIONS,
        THICKNESS_FILES,
        *_READINGS,
        SHUTDOWNS,
        FAULTS,
        *FUTURE_INPUTS,
        DIAMETERS,
        GROWTH_LIMIT,
        *LIMIT_INPUTS,
        *INCIDENT_INPUTS,
        *_PROBABILITY,
    ),
    (DIAMETER, HISTORY),
    {
        "life-spent": _("No usable life is left"),
        "target-not-reached": _("The usable life ends before the target"),
        "stress-above-yield": _("A past stress above the yield strength"),
        "yield-not-checked": _("A past stress with no yield strength to check it against"),
        "above-limiting-temperature": _("Operation above the limiting temperature"),
        "plastic-collapse": _("A stress above the Omega method's limit for plastic collapse"),
        **LIMIT_DEVIATIONS,
        **INCIDENT_DEVIATIONS,
        "thick-wall": _("Wall outside the thin-tube range"),
        "estimated-curve": _("Life governed by an estimated curve"),
        "mild-gap-condition": _("Gaps filled in below the usual temperature or pressure"),
        "pressure-lost-while-hot": _("Hot hours counted with almost no pressure"),
        "hot-readings-set-aside": _("Hot readings set aside for the quality of their row"),
        "thermocouple-sags": _("A thermocouple counted as read while it reads far too low"),
        "history-starts-late": _("A reading from long before the tube went into service"),
        "history-ends-early": _("A reading from long after the history ends"),
        **MATERIAL_DEVIATIONS,
    },
)


def schema_with(methods: Sequence[Method]) -> Schema:
    return replace(_SCHEMA, declared=(*_SCHEMA.declared, *model_inputs(methods)))
