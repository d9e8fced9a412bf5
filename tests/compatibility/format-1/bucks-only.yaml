# A bucks-only hunt that runs out of males.
# Every number is illustrative. Births collapse once the higher quota has used up the bucks.
format: 1
name: Bucks only
notes: An imaginary white-tailed deer herd. Every number is illustrative.
start_year: 2025
years: 12
ages: {oldest: 7.5}
initial:
  females: {0.5: 500, 1.5+: 1300}
  males: {0.5: 500, 1.5+: 520}
survival:
  females: {0.5: 0.5, 1.5+: 0.8}
  males: {0.5: 0.5, 1.5+: 0.8}
breeding:
  clutch_size: {0.5: 0, 1.5+: 1.5}
  proportion_breeding: 90%
  first_mating_age: 1.5
  critical_sex_ratio: 1:8
hunt_categories:
  bucks: {males: 1.5+}
harvest:
  2026-2028: {bucks: 200}
  2029+: {bucks: 480}
