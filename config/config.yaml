# The parameters of the paper. Edit a value and rerun: only the results that depend on it rebuild.
# A bare number is in SI units; 0.1 mW, -10 dBm, 25 GHz and 6.2 % work too.
# docs/config.md describes every key. "Our choice" marks what the paper leaves open.

rates:                                       # Fig. 3
  snr_db: {start: -10, stop: 40, step: 0.5}  # P/N in dB; our choice

scenarios:                                   # add your own by adding a key
  unit_noise:                                # Section VI: Figs. 4a, 5 and 6
    noise: 1 W                               # N_S = N_R
    p_circuit: 1 W                           # P_c
    phi: 3                                   # W consumed per W that each of the three users sends
    psi: 1                                   # W consumed per W that the relay sends
    snr_db: {start: -10, stop: 20, step: 1}  # P^max/N in dB; our choice
    methods: [exact, dinkelbach, alternating, monotonic]

  low_noise:                                 # Section VI: Fig. 4b
    noise: 0.1 mW
    p_circuit: 1 W
    phi: 3
    psi: 1
    snr_db: {start: -10, stop: 50, step: 2}
    methods: [exact, dinkelbach, alternating, monotonic]

  board_to_board:                            # Section VI-A: Fig. 7, at 200 GHz
    link:
      bandwidth: 25 GHz
      gain_db: -65.8                         # the whole gain over 0.1 m, antennas included
      temperature: 323 K                     # our choice: it gives footnote 11's 267.6 mW
    hardware:                                # one component each; Table II
      mixer: 17 mW
      lo_driver: 24 mW
      lna: 18 mW
      antennas: 16                           # per node, each with an LNA
      adc: 406 mW
      dac: 400 mW
      decoder: 300 mW                        # P_dec of Table III
      pa_efficiency: 6.2 %                   # eta
      encoder_share: 0.1                     # decoders' worth at the NNC relay; footnote 14
      pessimistic_user_decoders: 3           # the dashed line of Fig. 7
      pessimistic_relay_decoders: 4
    outer_hardware: cheapest                 # our choice: so the bound stays a bound
    decoder_estimate:                        # footnote 11; a check beside `decoder`, not its source
      edge_energy_kt: 1e8                    # E_edge in k_B*T
      bit_rate: 50 Gbit/s                    # R
      code_rate: 0.5                         # r_COD
      node_degree: 3                         # lambda
      iterations: 2                          # l
    snr_db: {start: -10, stop: 30, step: 1}  # gain*P^max/(k_B*T*B) in dB; our choice
    methods: [exact, dinkelbach, alternating, monotonic]

game:                                        # Sections IV-B and VI: Figs. 5 and 6
  scenario: unit_noise
  p_circuit_users: 0.75 W                    # P_c,S
  p_circuit_relay: 0.25 W                    # P_c,R
  starts: [1, 0.5, 0.1, 0.01]                # Fig. 6: fractions of the relay's limit; our choice
  start_schemes: [df, nnc]                   # Fig. 6
  comparison_start: 1                        # Fig. 5; our choice
  paths_snr_db: 5                            # the figure of the best responses

# The rest goes beyond the paper.

solvers:                                     # relative gaps; each also takes max_iterations
  exact: {rtol: 1e-9}
  dinkelbach: {rtol: 1e-6}
  alternating: {rtol: 1e-6}
  monotonic: {rtol: 1e-4}
  polyblock: {rtol: 1e-3}

convergence:                                 # each method's error and bound against its work
  scenario: unit_noise
  snr_db: 10
  schemes: [df, nnc]

asymmetric:                                  # Section V
  three_boards:
    scenario: board_to_board                 # its hardware, noise and bandwidth
    channels:
      fading: rician
      k_factor_db: 10
      distances: [7 cm, 10 cm, 15 cm]        # from each board to the relay
      reference_distance: 10 cm              # where the gain is the link's
      path_loss_exponent: 2
      draws: 40
      seed: 1
    snr_db: {start: -5, stop: 30, step: 5}   # at the reference distance
    release_idle_receivers: true             # a receiver whose sender is silent constrains no rate
    methods: [global, alternating]

figures:
  width: 12 cm                               # of a figure with one panel
  font_size: 9                               # in points
  dpi: 200                                   # of the PNG files
