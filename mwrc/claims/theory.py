"""What Sections IV and V prove for all parameters. We try random ones, so no setting matters."""

from mwrc.claims import algorithm2, best_responses, equal_users
from mwrc.claims.claim import judge
from mwrc.table import Table


def check() -> Table:
    return judge([*algorithm2.claims(), *best_responses.claims(), *equal_users.claims()])
