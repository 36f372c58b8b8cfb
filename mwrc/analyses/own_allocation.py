"""A study's networks, for a user who solves or scores them in Python."""

from mwrc.analyses.channels import as_gains
from mwrc.analyses.whole import channels_of
from mwrc.model.arrays import one_of
from mwrc.model.grids import grid_values
from mwrc.model.network import AsymmetricNetwork
from mwrc.settings.config import Study


def network_of(study: Study, scheme: str) -> AsymmetricNetwork:
    one_of(f"a scheme of study {study.name}", scheme, study.schemes)
    gains = as_gains(channels_of(study))
    if study.switches.long_term:
        return study.systems[scheme].network_over(gains, grid_values(study.snr_db)[:, None, None])
    return study.systems[scheme].network_over(gains[:, None], grid_values(study.snr_db)[:, None])
