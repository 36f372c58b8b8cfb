"""From a name that a caller gave to a scheme for unequal users."""

from mwrc.model.catalog import STUDY_SCHEMES, look_up
from mwrc.model.schemes import Lineup, Scheme


def study_scheme(given: str | Scheme, argument: str = "scheme") -> Scheme:
    """It may be one already."""
    if isinstance(given, Scheme) or given in STUDY_SCHEMES.names:
        return look_up(given)
    from mwrc.formulas.known import shipped  # only those who use them pay for reading them

    try:
        return look_up(given, Lineup([*STUDY_SCHEMES, *shipped()]), argument)
    except ValueError as error:
        raise ValueError(f"{error}. For one of your own, pass config.schemes[name].") from None
