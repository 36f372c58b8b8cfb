"""What the nodes do in a slot, as far as it costs power."""

from typing import NamedTuple

import numpy as np

from mwrc.model.arrays import Flags, Floats, Numbers
from mwrc.model.regions import NEXT, PREVIOUS, Region


class Activity(NamedTuple):
    """Means over the slot. All that is the users' has a last axis of 3."""

    # Transmit powers, in W.
    sent_by_users: Floats
    sent_by_relay: Numbers
    # The share of the slot for which each chain is awake.
    user_transmitters: Floats
    user_receivers: Floats
    relay_transmitter: Numbers
    relay_receiver: Numbers
    idle_messages: Floats  # by sender: 1 if its decoders sleep
    chose_snd: Numbers = (0.0,) * 3  # by user: 1 if it pays for a further decoder
    # Rates that pass a decoder, in bit/s/Hz.
    decoded_by_users: Numbers = (0.0,) * 3
    decoded_by_relay: Numbers = 0.0
    is_silent: Flags | None = None  # nobody sends, so that all four nodes sleep

    @classmethod
    def of_nodes(
        cls,
        sends: Flags,
        listens: Flags,
        p_user: Floats,
        p_relay: Numbers,
        uplink_share: Floats | None,
    ) -> "Activity":
        """A chain is awake while its user sends or listens. Nothing is decoded yet.

        The powers are those while a node sends. In full duplex, `uplink_share` is None.
        """
        up = down = np.ones(())
        if uplink_share is not None:
            up, down = uplink_share, 1 - uplink_share
        return cls(
            sent_by_users=up[..., None] * p_user,
            sent_by_relay=down * p_relay,
            user_transmitters=up[..., None] * sends,
            user_receivers=down[..., None] * listens,
            relay_transmitter=down * listens.any(axis=-1),
            relay_receiver=up * sends.any(axis=-1),
            idle_messages=np.where(sends, 0.0, 1.0),
        )

    @classmethod
    def of_senders(
        cls, sends: Flags, p_user: Floats, p_relay: Numbers, uplink_share: Floats | None
    ) -> "Activity":
        """Where each message that is sent goes straight on to its user.

        The relay's chains do not sleep with the users.
        """
        activity = cls.of_nodes(sends, at_receivers(sends), p_user, p_relay, uplink_share)
        if uplink_share is None:
            return activity._replace(relay_transmitter=1.0, relay_receiver=1.0)
        return activity._replace(relay_transmitter=1 - uplink_share, relay_receiver=uplink_share)

    def decoding(
        self, region: Region, rates: Floats, uses_snd: Flags | None, is_released: bool
    ) -> "Activity":
        """With the decoders of `region` at work. A released receiver is off with its message."""
        sends = self.idle_messages == 0
        overheard = _overheard(region, sends, uses_snd)
        if is_released:  # message k disturbs the receiver of message k + 1
            overheard = overheard & sends[..., NEXT]
        return self._replace(
            chose_snd=uses_snd if region.chooses_decoders else 0.0,
            # User k decodes the message of k − 1, and may overhear that of k + 1.
            decoded_by_users=at_receivers(rates) + (overheard * rates)[..., NEXT],
            decoded_by_relay=rates.sum(axis=-1) if region.relay_decodes else 0.0,
        )


def at_receivers(by_sender: Numbers) -> Numbers:
    """A value of each message, at the user who receives it."""
    return by_sender[..., PREVIOUS]


def _overheard(region: Region, sends: Flags, uses_snd: Flags | None) -> Flags:
    """By message, in the first mode that allows these senders and has these decoders."""
    overheard = np.array(region.modes[-1].overheard)
    if all(mode.overheard == region.modes[-1].overheard for mode in region.modes):
        return overheard
    for mode in reversed(region.modes):
        fits = sends <= mode.sends
        if uses_snd is not None:
            fits &= uses_snd == mode.snd
        overheard = np.where(fits.all(axis=-1, keepdims=True), mode.overheard, overheard)
    return overheard
