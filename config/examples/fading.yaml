# Three users at different distances from the relay, under Rayleigh fading.
asymmetric:
  rayleigh:
    channels:
      fading: rayleigh
      distances: [20 m, 35 m, 50 m]
      reference_distance: 35 m
      path_loss_exponent: 3
      draws: 500
      seed: 7
    reference_gain_db: -90                   # the mean gain at the reference distance
    noise: -90 dBm
    phi: 4                                   # per user: an amplifier of 25 % efficiency
    psi: 4
    p_circuit: 1 W
    snr_db: {start: -10, stop: 30, step: 5}
    release_idle_receivers: true
    schemes: [df, nnc, af_snd, af_ian]
