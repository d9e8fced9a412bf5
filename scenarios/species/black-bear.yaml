# Black bear: a template. A number with no source beside it is illustrative.
format: 1
name: Black bear
notes: >-
  Cub survival (0.67), litter size (2.2) and first litters at 4 lie within the 0.60-0.73, 2-2.25 and
  4-5 years in the abstract of a review of 94 studies ("Linking spatial variations in life-history
  traits to environmental conditions across American black bear populations",
  doi:10.5061/dryad.z08kprrj2). Every other number, and the width of every prior, is illustrative.
  Replace them with your own.
words: {females: sows, males: boars, young: cubs}
start_year: 2025          # the Fall before the first recorded harvest
years: 8                  # those on record, and those to plan

# The fit starts from these and is held near each prior. Make each sd as wide as your real doubt.
# Survival is for a year without hunting; that of cubs runs from birth to the first birthday.
# A risk is the chance of being shot, beside that of the other animals in the same hunt.
parameters:
  herd_size: {value: 2500, min: 50, max: 125000, estimate: true}   # a rough guess will do
  # 0.60-0.73 across 94 studies (doi:10.5061/dryad.z08kprrj2)
  cub_survival: {value: 0.67, min: 0.2, max: 0.95, estimate: true, prior: {mean: 0.67, sd: 0.06}}
  sow_survival: {value: 0.92, min: 0.6, max: 0.995, estimate: true, prior: {mean: 0.92, sd: 0.02}}
  # boars of 4.5 and over, and then the younger ones, which disperse and fare worse; illustrative
  boar_survival: {value: 0.88, min: 0.5, max: 0.995, estimate: true, prior: {mean: 0.88, sd: 0.03}}
  young_boar_survival:
    {value: 0.83, min: 0.4, max: 0.995, estimate: true, prior: {mean: 0.83, sd: 0.05}}
  # the share of adult sows that give birth in a year; illustrative
  litter_rate: {value: 0.45, min: 0.15, max: 0.7, estimate: true, prior: {mean: 0.45, sd: 0.05}}
  boar_risk: {value: 1.3, min: 0.3, max: 5, estimate: true, prior: {mean: 1.3, sd: 0.25}}
  young_boar_risk: {value: 2, min: 0.3, max: 6, estimate: true, prior: {mean: 2, sd: 0.4}}

ages: {oldest: 10.5, plus_group: true}
initial: {total: $herd_size}
survival:
  females: {0.5: $cub_survival, 1.5+: $sow_survival}
  males: {0.5: $cub_survival, 1.5-3.5: $young_boar_survival, 4.5+: $boar_survival}
breeding:                 # by the mother's age at mating
  # Litters of 2-2.25, the first at 4-5 years, across 94 studies (doi:10.5061/dryad.z08kprrj2)
  clutch_size: {0.5-2.5: 0, 3.5+: 2.2}
  proportion_breeding: $litter_rate
  first_mating_age: 3.5
  females_per_male: 10

hunt_categories:          # cubs are in none, and so are protected
  bears:
    females: 1.5+
    males: 1.5+
    vulnerability: {males: {1.5-3.5: $young_boar_risk, 4.5+: $boar_risk}}
wounding_loss: 5%
licenses:                 # animals harvested for each license sold
  bear_license: {bears: 25%}
fit: {density_feedback: true, drifting_rates: true, extra_survey_error: true}
