# A deer herd under rules, whose managers carry each count forward until the next.
format: 1
start_year: 2025
years: 50
parameters:
  fawn_survival: {value: 0.5, yearly_sd: 0.08}
ages: {oldest: 9.5, plus_group: true}
initial: {total: 9000, males_per_100_females: 30, young_per_100_females: 75}
survival:
  females: {0.5: $fawn_survival, 1.5+: 0.86}
  males: {0.5: $fawn_survival, 1.5+: 0.8}
breeding: {clutch_size: 1.4, proportion_breeding: 0.9, first_mating_age: 1.5, females_per_male: 10}
hunt_categories:
  bucks: {males: 1.5+}
  antlerless: {females: all, males: 0.5}
harvest:
  2026+:
    bucks: {rate: 0.5, above: 25, by: males_per_100_females}
    antlerless:
      steps:
        restrictive: 100
        moderate: {from: 8000, quota: 300}
        liberal: {from: 10000, quota: 12%}
monitoring: {every: 3, cv: 15%, between: project}
