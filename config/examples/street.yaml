# A 28 GHz link: which scheme, and at which powers? Run it by its name: street.
asymmetric:
  street:
    scenario: board_to_board                 # only for its hardware; or give your own here
    link: {frequency: 28 GHz, bandwidth: 400 MHz, noise_figure_db: 7, temperature: 290 K}
    channels: {distances: [20 m, 50 m, 120 m]}
    p_user_max: 23 dBm
    p_relay_max: 30 dBm
    min_rate: 200 Mbit/s                     # for each user
    time_sharing: true
    schemes: [df, nnc, af_snd, af_ian, af_best, tdma, xor, df_xor, lattice]

  street_new_adc: {extends: street, hardware: {adc: 100 mW}}
