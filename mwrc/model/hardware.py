"""The power model and link budget of Section VI-A."""

from dataclasses import dataclass

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.catalog import look_up
from mwrc.model.circuits import PARTS, Circuits, Node
from mwrc.model.parameters import DEFAULTS, checked
from mwrc.model.schemes import Scheme

BOLTZMANN = 1.380649e-23  # J/K
SPEED_OF_LIGHT = 299_792_458.0  # m/s


@dataclass(frozen=True, eq=False, kw_only=True)
class Link:
    """A link's bandwidth in Hz, whole power gain in dB and temperature in K. All broadcast.

    `noise_figure_db` is the receivers' noise figure F. Only the noise needs the temperature.

    >>> link = Link(bandwidth=25e9, gain_db=-65.8, temperature=323)
    >>> print(f"{link.thermal_noise:.3g} W arrives when {link.noise:.3g} W is sent")
    1.11e-10 W arrives when 0.000424 W is sent
    """

    bandwidth: Numbers
    gain_db: Numbers
    temperature: Numbers = None
    noise_figure_db: Numbers = DEFAULTS["noise_figure_db"]

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name != "temperature" or value is not None:
                object.__setattr__(self, name, checked(name, value))

    @property
    def thermal_noise(self) -> Floats:
        """k_B·T·B·F in W."""
        temperature = checked("temperature", self.temperature)
        return BOLTZMANN * temperature * self.bandwidth * from_db(self.noise_figure_db)

    @property
    def noise(self) -> Floats:
        """The noise that `Network` takes: thermal noise over the gain, in W."""
        return self.thermal_noise / from_db(self.gain_db)


@dataclass(frozen=True, eq=False, kw_only=True)
class Hardware:
    """A node's components (Table II). Every field broadcasts.

    mixer, lo_driver, lna, adc, dac, decoder
        Power of one such component, in W.
    antennas
        Antennas per node, each with an LNA.
    pa_efficiency
        The power amplifier's efficiency η, above 0 and at most 1.
    encoder_share
        The power of a relay that only encodes (NNC), in decoders: footnote 14.
    pessimistic_user_decoders, pessimistic_relay_decoders
        Decoders per node of the scheme `nnc_pessimistic`, the dashed line of Fig. 7.

    For a `Network`, take `phi`, `psi` and `p_circuit(scheme)`. For an `AsymmetricNetwork`, take
    `**asymmetric_fields(scheme)`: its `phi` is one user's, and so a third of the `phi` here.

    >>> board = Hardware(mixer=0.017, lo_driver=0.024, lna=0.018, antennas=16, adc=0.406,
    ...                  dac=0.4, decoder=0.3, pa_efficiency=0.062)
    >>> print(f"{board.p_rx:.3f} W, {board.p_circuit('df'):.3f} W, {board.phi:.1f}")
    0.346 W, 10.764 W, 48.4
    """

    mixer: Numbers
    lo_driver: Numbers
    lna: Numbers
    antennas: Numbers
    adc: Numbers
    dac: Numbers
    decoder: Numbers
    pa_efficiency: Numbers
    encoder_share: Numbers = DEFAULTS["encoder_share"]
    pessimistic_user_decoders: Numbers = DEFAULTS["pessimistic_user_decoders"]
    pessimistic_relay_decoders: Numbers = DEFAULTS["pessimistic_relay_decoders"]

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, checked(name, value))

    @property
    def p_tx(self) -> Floats:
        """The transmit front end in W: two mixers and their driver."""
        return 2 * self.mixer + self.lo_driver

    @property
    def p_rx(self) -> Floats:
        """The receive front end in W: the same, and the LNAs."""
        return self.p_tx + self.antennas * self.lna

    @property
    def p_adc(self) -> Floats:
        """A node's two ADCs in W."""
        return 2 * self.adc

    @property
    def p_dac(self) -> Floats:
        """A node's two DACs in W."""
        return 2 * self.dac

    @property
    def phi(self) -> Floats:
        """The `phi` of a `Network`: of all three users together. See `asymmetric_fields`."""
        return 3 / self.pa_efficiency

    @property
    def psi(self) -> Floats:
        return 1 / self.pa_efficiency

    @property
    def p_circuit_per_snd(self) -> Floats:
        """What one receiver adds, in W, when it decodes by SND and not by IAN."""
        return self.decoder

    def p_circuit(self, scheme: str | Scheme) -> Floats:
        """Circuit power of all four nodes in W. For the outer bound, the lowest of any scheme."""
        return circuits_of(look_up(scheme), self, self).total

    def asymmetric_fields(
        self, scheme: str | Scheme, half_duplex: bool = False
    ) -> dict[str, Floats]:
        """All that this hardware sets of an `AsymmetricNetwork`, to pass with `**`."""
        return {
            "phi": 1 / self.pa_efficiency[..., None],
            "psi": self.psi,
            "p_circuit": circuits_of(look_up(scheme), self, self, half_duplex).total,
            "p_circuit_per_snd": self.p_circuit_per_snd,
        }

    def budget(self, scheme: str | Scheme) -> dict[str, Floats]:
        """The circuit power of all four nodes in W, by kind of component."""
        budget = circuits_of(look_up(scheme), self, self).budget
        return dict(zip(PARTS, np.broadcast_arrays(*(budget[p] for p in PARTS)), strict=True))

    def _chains(self, has_converters: Numbers) -> tuple[dict[str, Numbers], dict[str, Numbers]]:
        """The transmit chain and the receive chain, by part."""
        front_end = {"mixer": 2 * self.mixer, "lo_driver": self.lo_driver}
        dacs, adcs = (np.where(has_converters, own, 0) for own in (self.p_dac, self.p_adc))
        return front_end | {"dac": dacs}, front_end | {"lna": self.antennas * self.lna, "adc": adcs}


@dataclass(frozen=True, eq=False, kw_only=True)
class Chip(Hardware):
    """A node whose data sheet gives each chain whole, so no converter can be left out."""

    transmitter: Numbers
    receiver: Numbers
    mixer: Numbers = 0.0
    lo_driver: Numbers = 0.0
    lna: Numbers = 0.0
    antennas: Numbers = 1
    adc: Numbers = 0.0
    dac: Numbers = 0.0

    def _chains(self, has_converters: Numbers) -> tuple[dict[str, Numbers], dict[str, Numbers]]:
        return {"transmitter": self.transmitter}, {"receiver": self.receiver}


def circuits_of(
    scheme: Scheme, users: Hardware, relay: Hardware, half_duplex: Numbers = False
) -> Circuits:
    user_decoders, relay_decoders = scheme.user_decoders, scheme.relay_decoders
    if scheme.is_variant:
        user_decoders = users.pessimistic_user_decoders
        relay_decoders = users.pessimistic_relay_decoders
    if scheme.relay_encodes_only:
        relay_decoders = relay_decoders + users.encoder_share
    has_converters = relay_has_converters(scheme, half_duplex)
    at_relay = _node(relay, relay_decoders, has_converters)
    return Circuits(
        user=_node(users, user_decoders, has_converters=True),
        relay=at_relay if scheme.uses_relay else at_relay.times(0),
    )


def relay_has_converters(scheme: Scheme, half_duplex: Numbers) -> Numbers:
    """In half duplex even an amplifying relay has them, as it must store what it hears."""
    return np.logical_or(scheme.relay_is_digital, half_duplex)


def _node(hardware: Hardware, decoders: Numbers, has_converters: Numbers) -> Node:
    transmitter, receiver = hardware._chains(has_converters)
    return Node(
        transmitter=transmitter, receiver=receiver, decoder=hardware.decoder, decoders=decoders
    )


def free_space_gain_db(frequency: Numbers, distance: Numbers) -> Floats:
    """Friis's (c/4πfd)², between isotropic antennas."""
    return 20 * np.log10(SPEED_OF_LIGHT / (4 * np.pi * frequency * distance))


def decoder_power(
    *,
    temperature: Numbers,
    edge_energy_kt: Numbers,
    bit_rate: Numbers,
    code_rate: Numbers,
    node_degree: Numbers,
    iterations: Numbers,
) -> Floats:
    """An LDPC decoder's power in W: E_edge·λ·l·R/r of footnote 11.

    A message over one edge of the code's graph costs `edge_energy_kt` times k_B·`temperature`.
    Each coded bit has `node_degree` edges, used once per iteration. `bit_rate` is in bit/s.

    >>> power = decoder_power(temperature=323, edge_energy_kt=1e8, bit_rate=50e9,
    ...                       code_rate=0.5, node_degree=3, iterations=2)
    >>> print(f"{power:.4f} W")
    0.2676 W
    """
    share = checked("code_rate", code_rate)
    thermal_energy = BOLTZMANN * checked("temperature", temperature)
    edge_energy = checked("edge_energy_kt", edge_energy_kt) * thermal_energy
    edges_per_bit = checked("node_degree", node_degree) * checked("iterations", iterations)
    return edge_energy * edges_per_bit * checked("bit_rate", bit_rate) / share
