# Three 868 MHz sensors and a relay on a mast: how long do the batteries last? Its name: sensors.
# The numbers are usual ones, and of no one product. Put in those of your data sheet.
asymmetric:
  sensors:
    link: {frequency: 868 MHz, bandwidth: 100 kHz, noise_figure_db: 7, temperature: 290 K}
    channels: {positions: [[-700, 100, 2], [200, 650, 2], [850, -400, 2]], relay_z: 15 m, path_loss_exponent: 2.8}
    hardware: {supply: 3 V, transmitter: 4.5 mA, receiver: 5.5 mA, pa_efficiency: 40 %, pa_rolloff: 0.5}
    sleep_share: 0.01 %                      # 1 µA asleep, over the 10 mA of both chains
    relay: {antenna_gain_db: 3, battery: 7200 mAh}
    battery: 2400 mAh
    duplex: half
    snr_gap_db: 8
    p_user_max: 14 dBm
    p_relay_max: 14 dBm
    traffic: 500 bit/s                       # from each user
    schemes: [df, af_ian, tdma, xor, direct]
