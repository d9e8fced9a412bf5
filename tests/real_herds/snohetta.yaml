name: Snøhetta wild reindeer
notes: >
  Data: Nilsen & Strand 2018, doi:10.1371/journal.pone.0194566, and the Norwegian Institute for
  Nature Research. The counts have no SE, so a CV of 10% is assumed. Starting values and the
  rates held fixed are round figures for reindeer.
start_year: 1990

parameters:
  herd_size: {value: 2000, min: 500, max: 6000, estimate: true}
  males_at_start: {value: 80, min: 20, max: 200, estimate: true}
  calving: {value: 0.7, min: 0.2, max: 1, estimate: true}
  female_survival: {value: 0.92, min: 0.6, max: 1, estimate: true}
  male_survival: {value: 0.88, min: 0.6, max: 1, estimate: true}

ages: {oldest: 2.5, plus_group: true}
initial: {total: $herd_size, males_per_100_females: $males_at_start, young_per_100_females: 50}
survival:
  females: {0.5: 0.85, 1.5+: $female_survival}
  males: {0.5: 0.85, 1.5+: $male_survival}
breeding:
  clutch_size: {0.5: 0, 1.5+: 1}
  proportion_breeding: $calving
  first_mating_age: 1.5

hunt_categories:
  female_calves: {females: 0.5}
  male_calves: {males: 0.5}
  female_yearlings: {females: 1.5}
  male_yearlings: {males: 1.5}
  adult_females: {females: 2.5+}
  adult_males: {males: 2.5+}

harvest_history: ../../../shared/data/snohetta-reindeer/harvest.csv
observations: {file: ../../../shared/data/snohetta-reindeer/surveys.csv, cv: 10%}
