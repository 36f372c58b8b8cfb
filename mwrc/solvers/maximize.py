"""The two entries to all methods."""

from collections.abc import Collection
from typing import TypedDict, Unpack, overload

from mwrc.model.network import AsymmetricNetwork, Network
from mwrc.model.schemes import Scheme
from mwrc.solvers.dispatch import solve_batch
from mwrc.solvers.results import (
    AsymmetricOptimum,
    AsymmetricRateOptimum,
    Optimum,
    RateOptimum,
)


class _Options(TypedDict, total=False):
    rtol: float | None
    max_iterations: int | None
    equal_rates: bool
    release_idle_receivers: bool
    workers: int
    time_sharing: bool
    half_duplex: bool
    long_term: bool
    bound_for: Collection[str | Scheme]


@overload
def maximize_gee(
    network: Network, scheme: str | Scheme, method: str | None = None, **options: Unpack[_Options]
) -> Optimum: ...
@overload
def maximize_gee(
    network: AsymmetricNetwork,
    scheme: str | Scheme,
    method: str | None = None,
    **options: Unpack[_Options],
) -> AsymmetricOptimum: ...
def maximize_gee(
    network: Network | AsymmetricNetwork,
    scheme: str | Scheme,
    method: str | None = None,
    *,
    rtol: float | None = None,
    max_iterations: int | None = None,
    equal_rates: bool = False,
    release_idle_receivers: bool = False,
    workers: int = 1,
    time_sharing: bool = False,
    half_duplex: bool = False,
    long_term: bool = False,
    bound_for: Collection[str | Scheme] = (),
) -> Optimum:
    """Choose the powers that maximise the sum rate over the power drawn, for a batch.

    The problem is to

        maximise    (R_1 + R_2 + R_3)/(the amplifiers' power + the circuits' power)

    over the users' and the relay's transmit powers, each within its limit, and over the rates R_k
    that `scheme` can carry at those powers, each at least `min_rate`. docs/methods.md has the rates
    of each scheme.

    A `Network` has three equal users, with one power and one rate for all. It takes the schemes
    `outer`, `df`, `nnc`, `af_snd` and `af_ian`. Its methods are `exact` (the default), `dinkelbach`
    for the first two schemes, and `alternating`, `monotonic` and `polyblock` for the other three.
    The result is an `Optimum`.

    An `AsymmetricNetwork` has a power and a rate for each user, and takes `af_best` and `tdma` too.
    Its methods are `global` (the default) and `alternating`. The result is an `AsymmetricOptimum`.

    The scheme `direct` takes only `study.network("direct")`. There `uplink_gain` and
    `uplink_distortion` are those of each user's link to the next, and `p_circuit` is that of the
    three users. It has no relay, so `p_relay` is 0 and `half_duplex` changes nothing.

    rtol, max_iterations
        The relative gap to reach, and the work budget per element. Each method has its own
        defaults (docs/methods.md).
    equal_rates
        All three users get the same rate. In a `Network` they always do.
    release_idle_receivers
        A receiver whose sender is silent constrains no rate. A `Network` has no such receiver.
    workers
        The number of threads, or −1 for one per core. The answer does not depend on it.
    time_sharing
        Up to four operating points take turns, each within the power limits, and `min_rate` and
        `equal_rates` hold for the averages. It releases idle receivers. `tdma` always shares time.
    half_duplex
        At each operating point the users send first, and then the relay. The split of the time is
        optimised too, but an amplifying relay needs equal halves. The power limits hold while a
        node sends, and no node hears itself.
    long_term
        The last axis of the batch holds up to 100,000 equally likely states of one link, which
        share its floors. One schedule for all of them maximises the mean sum rate over the mean
        power, and `min_rate` and `equal_rates` hold for the means. It implies `time_sharing`. Only
        `slots` and `influence` keep that axis, and `max_iterations` is per state.
    bound_for
        Schemes for which `outer` must hold. It shares time if one of them always does. No other
        scheme changes. A study's `options` have it where it matters.

    With the network's `traffic` the rates are fixed, so the best GEE is the least mean power. It
    implies `time_sharing`, and leaves `equal_rates` without effect. Its `pa_rolloff` needs
    `time_sharing`. Every scheme is then solved as formulas, and has the result of a written one.

    Where the network's `min_rate` or `traffic` cannot be met, the result has `feasible` false. A
    method that cannot honour an option refuses it. A long solve shows its progress in a terminal
    or notebook, and logs it to the logger `mwrc` at level INFO.

    >>> best = maximize_gee(Network(p_user_max=[0.1, 10], p_relay_max=10), "df")
    >>> best.gee.round(4), best.converged
    (array([0.2538, 0.3957]), array([ True,  True]))
    >>> maximize_gee(Network(p_user_max=[0.1, 10], p_relay_max=10, min_rate=1), "df").feasible
    array([False,  True])
    """
    switches = {
        "equal_rates": equal_rates,
        "release_idle_receivers": release_idle_receivers,
        "time_sharing": time_sharing,
        "half_duplex": half_duplex,
        "long_term": long_term,
    }
    found = solve_batch(
        "gee", network, scheme, method, rtol, max_iterations, switches, workers, bound_for
    )
    return (Optimum if isinstance(network, Network) else AsymmetricOptimum)(**found)


@overload
def maximize_rate(
    network: Network, scheme: str | Scheme, method: str | None = None, **options: Unpack[_Options]
) -> RateOptimum: ...
@overload
def maximize_rate(
    network: AsymmetricNetwork,
    scheme: str | Scheme,
    method: str | None = None,
    **options: Unpack[_Options],
) -> AsymmetricRateOptimum: ...
def maximize_rate(
    network: Network | AsymmetricNetwork,
    scheme: str | Scheme,
    method: str | None = None,
    *,
    rtol: float | None = None,
    max_iterations: int | None = None,
    equal_rates: bool = False,
    release_idle_receivers: bool = False,
    workers: int = 1,
    time_sharing: bool = False,
    half_duplex: bool = False,
    long_term: bool = False,
    bound_for: Collection[str | Scheme] = (),
) -> RateOptimum:
    """Choose the powers that maximise the sum rate, whatever they cost, for a batch.

    The arguments are those of `maximize_gee`, with the method `exact` or `global`. The result has
    `sum_rate` and its `upper_bound` in bit/s/Hz. With `equal_rates`, a third of `sum_rate` is a
    `min_rate` that all users can have, and they cannot all have more than a third of the bound.

    >>> net = AsymmetricNetwork(
    ...     uplink_gain=[1, 1, 0.1], downlink_gain=1, p_user_max=10, p_relay_max=10
    ... )
    >>> maximize_rate(net, "df", equal_rates=True).rates.round(3)
    array([1., 1., 1.])
    """
    switches = {
        "equal_rates": equal_rates,
        "release_idle_receivers": release_idle_receivers,
        "time_sharing": time_sharing,
        "half_duplex": half_duplex,
        "long_term": long_term,
    }
    found = solve_batch(
        "sum_rate", network, scheme, method, rtol, max_iterations, switches, workers, bound_for
    )
    return (RateOptimum if isinstance(network, Network) else AsymmetricRateOptimum)(**found)
