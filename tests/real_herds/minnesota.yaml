name: Northeastern Minnesota moose
notes: >
  Data: Minnesota DNR, Fond du Lac Band and 1854 Treaty Authority, as compiled in
  Chris-Stocken/Moose-SPR. The January survey of one year follows the hunt of the year before.
  Starting values and the rates held fixed are round figures for moose.
start_year: 2004

parameters:
  herd_size: {value: 8000, min: 2000, max: 20000, estimate: true}
  calves_per_cow: {value: 0.6, min: 0.1, max: 1.5, estimate: true}
  cow_survival: {value: 0.85, min: 0.5, max: 1, estimate: true}
  bull_survival: {value: 0.85, min: 0.5, max: 1, estimate: true}

ages: {oldest: 2.5, plus_group: true}
initial: {total: $herd_size, males_per_100_females: 100, young_per_100_females: 50}
survival:
  females: {0.5: 0.6, 1.5+: $cow_survival}
  males: {0.5: 0.6, 1.5+: $bull_survival}
breeding:
  clutch_size: {0.5: 0, 1.5+: $calves_per_cow}
  first_mating_age: 1.5

hunt_categories:
  calves: {females: 0.5, males: 0.5}
  cows: {females: 1.5+}
  bulls: {males: 1.5+}

harvest_history:
  - ../../../shared/data/minnesota-moose/state_harvest.csv
  - ../../../shared/data/minnesota-moose/tribal_harvest.csv
observations:
  - {file: ../../../shared/data/minnesota-moose/aerial_survey.csv, year_offset: -1, ratios_per: 1}
  - ../../../shared/data/minnesota-moose/telemetry.csv
