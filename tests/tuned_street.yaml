# Most tests need no written scheme, and are quicker without.
asymmetric:
  street: {schemes: [df, nnc, af_snd, af_ian, af_best, tdma]}
