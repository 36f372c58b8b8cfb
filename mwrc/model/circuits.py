"""What the circuits of each node draw, part by part, and what of it can sleep."""

from dataclasses import dataclass

import numpy as np

from mwrc.model.arrays import Floats, Numbers
from mwrc.model.parameters import CHAINS

PARTS = ("lna", "mixer", "lo_driver", "adc", "dac", "decoder")  # of the paper's model
# Where every part can sleep, a share of 0 would leave `p_circuit` above or below the savings by
# rounding alone. So much always stays awake.
_LEAST_SLEEP_SHARE = 1e-12


@dataclass(frozen=True, kw_only=True)
class Node:
    """One node's circuits while they are awake, in W. Every number broadcasts.

    A chain is a front end and its two converters.
    """

    transmitter: dict[str, Numbers]  # the transmit chain, by part
    receiver: dict[str, Numbers]
    decoder: Numbers  # one of them
    decoders: Numbers  # how many it has
    canceller: Numbers = 0.0  # it sleeps only while nobody sends

    def drawn(
        self, transmitter: Numbers = 1.0, receiver: Numbers = 1.0, decoders: Numbers = 1.0
    ) -> dict[str, Floats]:
        """By part, if each of the three draws this share of its power."""
        parts = {
            part: transmitter * self.transmitter.get(part, 0.0)
            + receiver * self.receiver.get(part, 0.0)
            for part in (*PARTS, *CHAINS)
        }
        parts["decoder"] = decoders * self.decoders * self.decoder
        return parts | {"canceller": self.canceller}

    def times(self, factor: Numbers) -> "Node":
        return Node(
            transmitter={part: factor * power for part, power in self.transmitter.items()},
            receiver={part: factor * power for part, power in self.receiver.items()},
            decoder=factor * self.decoder,
            decoders=self.decoders,
            canceller=factor * self.canceller,
        )


@dataclass(frozen=True, kw_only=True)
class Circuits:
    """Those of one scheme: three equal users, and the relay."""

    user: Node
    relay: Node
    sleep_share: Numbers = 1.0  # of its power, that an idle part still draws

    @property
    def parts(self) -> list[str]:
        """Those that its hardware gave, but the canceller."""
        given = {"decoder", *self.user.transmitter, *self.user.receiver}
        given |= {*self.relay.transmitter, *self.relay.receiver}
        return [part for part in (*CHAINS, *PARTS) if part in given]

    @property
    def budget(self) -> dict[str, Floats]:
        """Of all four nodes while they are awake, by part."""
        user, relay = self.user.drawn(), self.relay.drawn()
        return {part: 3 * user[part] + relay[part] for part in (*self.parts, "canceller")}

    @property
    def total(self) -> Floats:
        return np.asarray(sum(self.budget.values()))[()]

    @property
    def share_in_silence(self) -> Floats:
        """Of its power, that each part draws while nobody sends. A canceller sleeps then too."""
        return np.maximum(self.sleep_share, _LEAST_SLEEP_SHARE)

    @property
    def in_silence(self) -> Floats:
        return self.share_in_silence * self.total

    @property
    def relay_decoders_per_message(self) -> Numbers:
        """Those that idle with their message. A decoder that the messages share does not."""
        return self.relay.decoders // 3

    def savings(self) -> dict[str, Floats]:
        """What sleep saves, by the fields of an `AsymmetricNetwork`."""
        user, relay = self.user, self.relay
        transmitter, receiver = sum(user.transmitter.values()), sum(user.receiver.values())
        decoders = user.decoders * user.decoder + self.relay_decoders_per_message * relay.decoder
        awake = {
            "p_saved_when_silent": transmitter + receiver + decoders,
            "p_saved_transmitter_user": transmitter,
            "p_saved_receiver_user": receiver,
            "p_saved_transmitter_relay": sum(relay.transmitter.values()),
            "p_saved_receiver_relay": sum(relay.receiver.values()),
        }
        saved_share = 1 - self.share_in_silence
        return {name: saved_share * power for name, power in awake.items()}
