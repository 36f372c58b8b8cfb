# The written schemes that come with mwrc. docs/schemes.md says why each is achievable.
xor:
  label: XOR broadcast
  meaning: two sums carry three messages
  relay: decodes
  phases:
    alone:                     # the relay stores one user's message
      send: [k]
      constraints:
        - up[k] <= C(x[k])
    onward:                    # it passes a stored message on as it is
      listen: [k+1]
      constraints:
        - down[k] <= C(y[k+1])
    to_two:                    # it sends the XOR of the messages of k and k+1 to both of them
      listen: [k, k+1]
      constraints:
        - pair[k] <= C(min(y[k], y[k+1]))
  routes:
    plain: up[k] + down[k] -> R[k]
    add: up[1] + up[2] + up[3] -> sums
    coded: sums + pair[k] + pair[k+1] -> R[1] + R[2] + R[3]

df_xor:
  extends: xor
  label: DF with XOR
  meaning: several users send at once
  decoders: {relay: 3}
  phases:
    two:                       # the multiple-access channel, as in DF
      send: [k, k+1]
      constraints:
        - up[k] <= C(x[k])
        - up[k+1] <= C(x[k+1])
        - up[k] + up[k+1] <= C(x[k] + x[k+1])
    three:
      send: [1, 2, 3]
      constraints:
        - up[k] <= C(x[k])
        - up[k] + up[k+1] <= C(x[k] + x[k+1])
        - up[1] + up[2] + up[3] <= C(x[1] + x[2] + x[3])

lattice:
  extends: xor
  label: Lattice
  meaning: the relay decodes only a sum
  assumes: two users who send at once are aligned in time and phase
  phases:
    together:                  # Nam, Chung and Lee, arXiv 0902.2438
      send: [k, k+1]
      where:
        both: x[k] + x[k+1]
      constraints:
        - sum[k] + excess[k] <= log2(x[k]/both + x[k]/gap)
        - sum[k] <= log2(x[k+1]/both + x[k+1]/gap)
  routes:
    heard: sum[k] + sum[k+1] -> sums          # two sums give the third
    unmasked: excess[k] + down[k] -> R[k]     # only user k+1 can take its own codeword off
