# A swap that is worse by Δ is accepted with probability exp(−aΔ), a = a_start + a_step × pass.
a_start: 10  # the larger, the colder the start
a_step: 4  # the cooling from pass to pass
delta: total  # Δ is the rise in total tardiness, or in the mean
scan: position  # pairs by their first position, or by distance, nearest first (stronger from EDD)
accept_equal: true  # make swaps that leave the cost as it is
patience: 1  # stop after this many passes in a row that find nothing better
