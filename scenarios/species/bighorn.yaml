# Bighorn sheep: a template. A number with no source beside it is illustrative.
format: 1
name: Bighorn sheep
notes: >-
  Rams survive at 0.90 from age 3 and at 0.82 as 2-year-olds, as tagged rams did in southwestern
  Alberta (Festa-Bianchet 1989, doi:10.2307/3801344). Yearlings there did worse, partly through
  pneumonia. The template has no die-offs. Every other number, and the width of every prior, is
  illustrative. Replace them with your own.
words: {females: ewes, males: rams, young: lambs}
start_year: 2025          # the Fall before the first recorded harvest
years: 8                  # those on record, and those to plan

# The fit starts from these and is held near each prior. Make each sd as wide as your real doubt.
# Survival is for a year without hunting; that of lambs runs from birth to the first birthday.
# A risk is the chance of being shot, beside that of the other animals in the same hunt.
parameters:
  herd_size: {value: 500, min: 10, max: 25000, estimate: true}   # a rough guess will do
  starting_rams_per_100_ewes:
    {value: 60, min: 2, max: 200, estimate: true, prior: {mean: 60, sd: 24}}
  starting_lambs_per_100_ewes:
    {value: 40, min: 2, max: 200, estimate: true, prior: {mean: 40, sd: 16}}
  lamb_survival: {value: 0.45, min: 0.02, max: 0.95, estimate: true, prior: {mean: 0.45, sd: 0.12}}
  ewe_survival: {value: 0.91, min: 0.5, max: 0.995, estimate: true, prior: {mean: 0.91, sd: 0.03}}
  # 10% natural deaths from age 3 in Alberta (Festa-Bianchet 1989)
  ram_survival: {value: 0.9, min: 0.5, max: 0.995, estimate: true, prior: {mean: 0.9, sd: 0.04}}
  # rams of 1.5 and 2.5; 18% of 2-year-olds died there, and the use for yearlings is illustrative
  young_ram_survival:
    {value: 0.82, min: 0.4, max: 0.995, estimate: true, prior: {mean: 0.82, sd: 0.05}}
  pregnancy_rate: {value: 0.9, min: 0.3, max: 1, estimate: true, prior: {mean: 0.9, sd: 0.05}}
  young_ram_risk: {value: 0.1, min: 0.001, max: 2, estimate: true, prior: {mean: 0.1, sd: 0.06}}

ages: {oldest: 8.5, plus_group: true}
initial:
  total: $herd_size
  males_per_100_females: $starting_rams_per_100_ewes
  young_per_100_females: $starting_lambs_per_100_ewes
survival:
  females: {0.5: $lamb_survival, 1.5+: $ewe_survival}
  males: {0.5: $lamb_survival, 1.5-2.5: $young_ram_survival, 3.5+: $ram_survival}
breeding:                 # by the mother's age at mating
  clutch_size: {0.5: 0, 1.5+: 1}
  proportion_breeding: {0.5: 0, 1.5: 0.4, 2.5+: $pregnancy_rate}
  first_mating_age: {females: 1.5, males: 2.5}
  females_per_male: 10

hunt_categories:          # lambs are in none, and so are protected
  rams: {males: 1.5+, vulnerability: {1.5-3.5: $young_ram_risk}}
  ewes: {females: 1.5+}
wounding_loss: 5%
licenses:                 # animals harvested for each license sold
  ram_license: {rams: 85%}
  ewe_license: {ewes: 65%}
fit: {density_feedback: true, drifting_rates: true, extra_survey_error: true}
