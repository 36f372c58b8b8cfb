# A 28 GHz radio that can be built: which scheme, and at which powers? Run it by its name: campus.
# The numbers are usual ones, and of no one product. Put in those of your data sheets.
asymmetric:
  campus:
    link: {frequency: 28 GHz, bandwidth: 400 MHz, antenna_gain_db: 12, noise_figure_db: 7, temperature: 290 K}
    channels: {distances: [20 m, 50 m, 120 m]}
    hardware: {mixer: 17 mW, lo_driver: 24 mW, lna: 18 mW, antennas: 4, decoder: 40 mW, pa_efficiency: 20 %,
               adc_bits: 7, adc_energy: 50 fJ/step, dac_bits: 7, dac_energy: 50 fJ/step}
    duplex: half
    sleep_share: 10 %                        # of its power, an idle chain still consumes
    evm: 8 %
    snr_gap_db: 2
    p_user_max: 23 dBm
    p_relay_max: 30 dBm
    min_rate: 200 Mbit/s                     # for each user
    time_sharing: true
    schemes: [df, nnc, af_snd, af_ian, af_best, tdma, xor, df_xor, lattice]
