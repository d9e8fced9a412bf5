format: 1
name: High Basin elk
notes: An imaginary herd. Every number is illustrative.
start_year: 2030
years: 10
parameters:
  calf_winter: {value: 0.78, sd: 0.03, yearly_sd: 0.1}
  adult_winter: {value: 0.94, sd: 0.01, yearly_sd: 0.02}
  cow_rate: {value: 0.4, min: 0, max: 1}
yearly_correlations:
  calf_winter: {adult_winter: 0.7}
ages: {oldest: 11.5, plus_group: true}
initial:
  females: [723.9112770060752, 521.7477803877168, 351.5339959374529, 400.9148952531082, 356.1057811239927,
    303.49956243103964, 177.79660929807994, 163.78623648539119, 150.87988105034236, 138.99054642357538,
    128.03809136539766, 473.9411381072591]
  males: [723.9112770060752, 424.20083788383783, 175.7735458429929, 134.2163470349863, 78.93845938908328,
    43.52233594458431, 6.459038695390463, 5.889351482457025, 5.369910681704312, 4.8962845595779925,
    4.464432261423215, 10.591778617285758]
survival:
  summer:
    females: {0.5: 0.8, 1.5+: 0.98}
    males: {0.5: 0.8, 1.5+: 0.97}
  winter:
    females: {0.5: $calf_winter, 1.5-10.5: $adult_winter, 11.5: 0.8}
    males: {0.5: $calf_winter, 1.5-10.5: $adult_winter, 11.5: 0.7}
breeding:
  clutch_size: {0.5: 0, 1.5+: 1}
  proportion_breeding: {0.5: 0, 1.5: 0.5, 2.5+: 0.92}
  first_mating_age: 1.5
  females_per_male: 20
density:
  capacity: 12000
  acts_on: breeding
  shape: 2
  lag: 2
  earlier_totals: [5805.344746707147, 5227.90546153666]
catastrophes:
  deep_snow: {chance: 5%, survival: 80%}
hunt_categories:
  bulls:
    males: 1.5+
    vulnerability: {1.5: 0.5}
  antlerless: {females: all, males: 0.5}
wounding_loss: 10%
licenses:
  either_sex: {bulls: 22%, antlerless: 3%}
  cow_tag: {antlerless: 40%}
harvest:
  2027+:
    bulls: {rate: 0.28}
    antlerless: {rate: $cow_rate, above: 5800, max: 700, count_cv: 10%}
objective: {total: 5500-6500, males_per_100_females: 25-35, by: 2031, floor: 4000}
demographic_noise: true
