name: Colorado elk
notes: >
  Data: Colorado Parks and Wildlife, as archived in psarnow/colorado-dow. The post-hunt totals are
  the agency's model output, not counts, and bull ratios exist only from 2015. A template for
  --herds. The rates held fixed, the license success and the objectives are illustrative.
start_year: 2004
years: 20

parameters:
  herd_size: {value: 5000, min: 20, max: 150000, estimate: true}
  calving: {value: 0.6, min: 0.2, max: 1, estimate: true}
  cow_survival: {value: 0.93, min: 0.7, max: 1, estimate: true, prior: {mean: 0.94, sd: 0.03}}
  bull_survival: {value: 0.9, min: 0.6, max: 1, estimate: true}

ages: {oldest: 2.5, plus_group: true}
initial: {total: $herd_size, males_per_100_females: 25, young_per_100_females: 50}
survival:
  females: {0.5: 0.85, 1.5+: $cow_survival}
  males: {0.5: 0.85, 1.5+: $bull_survival}
breeding:
  clutch_size: {0.5: 0, 1.5+: 1}
  proportion_breeding: $calving
  first_mating_age: 1.5

hunt_categories:
  bulls: {males: 1.5+}
  cows: {females: 1.5+}
  calves: {females: 0.5, males: 0.5}
licenses:
  bull_tag: {bulls: 20%}
  cow_tag: {cows: 25%}

harvest_history: ../../../shared/data/colorado-elk/dau_series.csv
observations: ../../../shared/data/colorado-elk/dau_series.csv
objective: {total: 4000-6000, males_per_100_females: 20-35, by: 2022}
