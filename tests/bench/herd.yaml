name: Benchmark herd
years: 50
parameters:
  buck_quota: 500
  doe_quota: 300
  fawn_survival: {value: 0.45, yearly_sd: 0.1}
  doe_survival: {value: 0.85, yearly_sd: 0.02}
ages: {oldest: 9.5}
initial:
  females: [1750, 780, 660, 560, 480, 410, 350, 300, 250, 210]
  males: [1750, 620, 380, 230, 140, 80, 50, 30, 15, 5]
survival:
  females: {0.5: $fawn_survival, 1.5+: $doe_survival}
  males: {0.5: $fawn_survival, 1.5+: 0.82}
breeding:
  clutch_size: {0.5: 0, 1.5: 1.2, 2.5+: 1.7}
  proportion_breeding: 0.9
  first_mating_age: 1.5
  females_per_male: 10
hunt_categories:
  bucks: {males: 1.5+}
  antlerless: {females: all, males: 0.5}
harvest:
  1+: {bucks: $buck_quota, antlerless: $doe_quota}
