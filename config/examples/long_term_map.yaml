# The system of fair_map.yaml, for traffic that can wait out a fade. Which scheme wins now?
asymmetric:
  waiting:
    channels: {fading: rayleigh, draws: 100, seed: 3}
    noise: 1 W                               # with unit mean gains, the limit in W is the SNR
    phi: 4
    psi: 2
    p_circuit: 1 W
    snr_db: {start: 0, stop: 30, step: 5}
    min_rate: 0.25                           # bit/s/Hz for each user, in the long term
    long_term: true
    schemes: [df, nnc, af_snd, af_ian, tdma]

sweeps:
  waiting_floor_and_snr:
    study: waiting
    vary:
      min_rate: {start: 0, stop: 4, step: 0.25}
      snr_db: {start: 0, stop: 30, step: 2.5}
