"""What a column can be."""

from enum import StrEnum


class Role(StrEnum):
    """The values are those that the option `columns` takes, but for the hints at the end."""

    LAB = "lab"
    POINT = "point"
    ARTEFACT = "artefact"
    DATE = "date"
    NAME = "name"
    QUANTITY = "quantity"
    UNIT = "unit"
    REMARK = "remark"
    IN_REFERENCE = "in_reference"
    EXCLUDED = "excluded"
    IN_DOE = "in_doe"
    QUALIFIER = "qualifier"

    VALUE = "value"
    READING = "reading"
    STANDARD = "u"
    EXPANDED = "U"
    FACTOR = "k"
    DOF = "dof"
    TYPE_A = "type_a"
    TYPE_B = "type_b"
    PART = "u_part"
    MEAN_OF_SIDES = "u_mean"
    LARGER_SIDE = "u_larger"
    VARIANCE = "variance"
    DEVIATION = "sd"
    COUNT = "n"
    LOWER = "lower"
    UPPER = "upper"
    EN = "en"

    TYPE = "type"
    DISTRIBUTION = "distribution"
    HALF_WIDTH = "half_width"
    DIVISOR = "divisor"
    SENSITIVITY = "sensitivity"
    CONTRIBUTION = "contribution"
    PRODUCT = "product"

    # Hints of a heading, which the cells have yet to turn into one of the roles above.
    SOURCE = "source"
    LABEL = "label"
    SETTING = "setting"
    UNCERTAINTY = "uncertainty"
    ONE_SIDED = "one_sided"
    OTHER = "other"


NAMING = (Role.LAB, Role.SOURCE, Role.LABEL)
# In a table's corner, Contribution heads the names of the components.
OVER_NAMES = (*NAMING, Role.CONTRIBUTION)
TYPES = (Role.TYPE_A, Role.TYPE_B)
UNCERTAINTIES = (*TYPES, Role.STANDARD, Role.EXPANDED, Role.UNCERTAINTY, Role.HALF_WIDTH)
MEASURED = (Role.VALUE, Role.CONTRIBUTION, Role.LOWER, Role.UPPER, *UNCERTAINTIES)
NUMERIC = (*MEASURED, Role.FACTOR, Role.DIVISOR, Role.SENSITIVITY, Role.PRODUCT)
# Known headings that count only if the table has no uncertainty proper.
ASIDE = (Role.OTHER, Role.VARIANCE, Role.DEVIATION, Role.COUNT, Role.EN, Role.ONE_SIDED)
# Several columns of one of these give one number together.
REPEATING = (Role.READING, Role.PART, Role.MEAN_OF_SIDES, Role.LARGER_SIDE)
# An uncertainty follows from these.
INDIRECT = (*REPEATING, Role.VARIANCE, Role.DEVIATION)
SPREADS = (*UNCERTAINTIES, Role.DEVIATION)
