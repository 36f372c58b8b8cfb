# The board of Fig. 7 at 30 dB, with cancellation that is not perfect and ADCs of few bits.
asymmetric:
  real_board:
    scenario: board_to_board
    channels: {uplink_gain_db: -65.8}        # three equal users; the downlinks are the same
    hardware: {adc_bits: 6, adc_energy: 253.75 fJ/step}    # the paper's 406 mW, if it has 6 bits
    snr_db: 30
    min_rate: 10 Gbit/s
    time_sharing: true
    schemes: [df, nnc, af_snd, af_ian, tdma]

sweeps:
  resolution:                                # more bits add less noise, and draw more
    study: real_board
    vary:
      hardware.adc_bits: {start: 1, stop: 9, step: 1}
  cancellation_and_bits:
    study: real_board
    vary:
      cancellation_db: {start: 60, stop: 110, step: 2}
      hardware.adc_bits: {start: 1, stop: 9, step: 0.5}
