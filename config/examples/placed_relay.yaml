# The radios of campus.yaml, with the users at their places. Does the relay help, and where should
# it stand? Run each by its name: placed_relay, relay_spot, walls, throughput.
asymmetric:
  placed_relay:
    link: {frequency: 28 GHz, bandwidth: 400 MHz, antenna_gain_db: 12, noise_figure_db: 7, temperature: 290 K}
    channels:
      positions: [[0, 20], [-50, 0], [120, 0]]    # [x, y] in m; the relay is at [0, 0]
      direct_loss_db: 6                      # what walls add between two users
    hardware: {mixer: 17 mW, lo_driver: 24 mW, lna: 18 mW, antennas: 4, decoder: 40 mW, pa_efficiency: 20 %,
               adc_bits: 7, adc_energy: 50 fJ/step, dac_bits: 7, dac_energy: 50 fJ/step}
    duplex: half
    sleep_share: 10 %
    evm: 8 %
    snr_gap_db: 2
    p_user_max: 23 dBm
    p_relay_max: 30 dBm
    min_rate: 200 Mbit/s
    time_sharing: true
    schemes: [df, af_snd, af_ian, tdma, direct]   # direct does without the relay

sweeps:
  relay_spot:
    study: placed_relay
    vary:
      channels.relay_x: {start: -100, stop: 160, step: 10}
      channels.relay_y: {start: -100, stop: 100, step: 10}
  walls:                                     # from which loss on does the relay pay?
    study: placed_relay
    vary:
      channels.direct_loss_db: {start: 0, stop: 12, step: 0.5}
  throughput:                                # what a higher floor costs
    study: placed_relay
    vary:
      min_rate: {start: 0 Mbit/s, stop: 500 Mbit/s, step: 25 Mbit/s}
