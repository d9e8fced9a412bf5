# Newfoundland beavers under trapping.
# Survival, litters and ages are from Payne (1984). The trapping and the males are illustrative.
format: 1
name: Newfoundland beaver
notes: >
  Sourced from Payne (1984): survival is the ratio of his successive n(x), the clutch is twice his
  m(x) for the next birthday, and the starting females are his n(x) carried to Fall. Untrapped,
  this gives his table's growth of 0.9866 a year. Illustrative: males like females, pairs for
  mating, and the quotas. Survival from a standing age distribution already holds any trapping
  of its day, so the quotas here are trapping on top of that.
start_year: 2025
years: 15
ages: {oldest: 13.5}
initial:
  females: &fall
    [2506, 1314, 817, 494, 318, 237, 184, 145, 120, 99, 66, 48, 37, 25]
  males: *fall
survival:
  females: &payne
    [0.460081, 0.597647, 0.646654, 0.564688, 0.735849, 0.750916, 0.804878, 0.769697,
     0.889764, 0.769912, 0.574713, 0.920000, 0.630435, 0.758621]
  males: *payne
breeding:
  clutch_size: [0.63, 0.8, 1.79, 2.488, 2.88, 2.564, 2.56, 2.774, 2.16, 3.6, 2.16, 2.88, 1.44,
                1.44]
  females_per_male: 1
hunt_categories:
  kits: {females: 0.5, males: 0.5}
  older: {females: 1.5+, males: 1.5+}
harvest:
  2026-2030: {total: 600, percent: {kits: 30, older: 70}}
  2031+: {kits: 2%, older: 3%}
