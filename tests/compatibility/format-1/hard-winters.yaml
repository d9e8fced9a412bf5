# An elk herd with hard winters, crowding and a harvest rule.
# Every number is illustrative. Add `--replicates 1000` to `popmod run` to see the risks.
format: 1
name: High Basin elk
notes: An imaginary herd. Every number is illustrative.
start_year: 2025
years: 15

parameters:               # sd: what is not known; yearly_sd: how years differ
  calf_winter: {value: 0.78, sd: 0.03, yearly_sd: 0.1}
  adult_winter: {value: 0.94, sd: 0.01, yearly_sd: 0.02}
  cow_rate: {value: 0.4, min: 0, max: 1}
yearly_correlations:
  calf_winter: {adult_winter: 0.7}

ages: {oldest: 11.5, plus_group: true}
initial: {total: 6000, males_per_100_females: 30, young_per_100_females: 45}
survival:
  summer:
    females: {0.5: 0.8, 1.5+: 0.98}
    males: {0.5: 0.8, 1.5+: 0.97}
  winter:
    females: {0.5: $calf_winter, 1.5-10.5: $adult_winter, 11.5: 0.8}
    males: {0.5: $calf_winter, 1.5-10.5: $adult_winter, 11.5: 0.7}
breeding:                 # for an uncrowded herd; density lowers it
  clutch_size: {0.5: 0, 1.5+: 1}
  proportion_breeding: {0.5: 0, 1.5: 0.5, 2.5+: 0.92}
  first_mating_age: 1.5
  females_per_male: 20
density: {capacity: 12000, acts_on: breeding, shape: 2}

changes:
  2029: {winter_severity: 2.5}    # a hard winter that is planned for
catastrophes:
  deep_snow: {chance: 5%, survival: 80%}

hunt_categories:
  bulls: {males: 1.5+, vulnerability: {1.5: 0.5}}
  antlerless: {females: all, males: 0.5}
wounding_loss: 10%
licenses:
  either_sex: {bulls: 22%, antlerless: 3%}
  cow_tag: {antlerless: 40%}
harvest:
  2026: {licenses: {either_sex: 2000, cow_tag: 700}}
  2027+:
    bulls: {rate: 0.28}
    antlerless: {rate: $cow_rate, above: 5800, max: 700, count_cv: 10%}

objective: {total: 5500-6500, males_per_100_females: 25-35, by: 2031, floor: 4000}
demographic_noise: true
