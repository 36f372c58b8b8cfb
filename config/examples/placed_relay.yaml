# Where should the relay of campus.yaml stand, and does it help at all?
# Give both files: --configfile config/examples/campus.yaml config/examples/placed_relay.yaml
asymmetric:
  placed:
    extends: campus
    channels:
      distances: null                        # positions replace them
      positions: [[0, 20], [-50, 0], [120, 0]]    # [x, y] in m; the relay is at [0, 0]
      direct_loss_db: 20                     # what walls add between two users
    schemes: [df, af_snd, af_ian, tdma, direct]

sweeps:
  relay_spot:
    study: placed
    vary:
      channels.relay_x: {start: -100, stop: 160, step: 10}
      channels.relay_y: {start: -100, stop: 100, step: 10}
  walls:                                     # how thick must they be for the relay to pay?
    study: placed
    vary:
      channels.direct_loss_db: {start: 0, stop: 30, step: 1}
  throughput:
    study: placed
    vary:
      min_rate: {start: 0 Mbit/s, stop: 600 Mbit/s, step: 25 Mbit/s}
