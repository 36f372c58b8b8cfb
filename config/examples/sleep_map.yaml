# Which scheme wins on the board of Fig. 7 at 30 dB, once its idle chains can sleep?
asymmetric:
  sleeping_board:
    scenario: board_to_board
    channels: {uplink_gain_db: -65.8}        # three equal users; the downlinks are the same
    snr_db: 30
    sleep_share: 10 %                        # of its power, an idle chain still draws
    min_rate: 10 Gbit/s
    time_sharing: true
    schemes: [df, nnc, af_snd, af_ian, tdma]

sweeps:
  sleep_and_floor:
    study: sleeping_board
    vary:
      sleep_share: {start: 0 %, stop: 100 %, step: 2.5 %}
      min_rate: {start: 0, stop: 120 Gbit/s, step: 2.5 Gbit/s}
