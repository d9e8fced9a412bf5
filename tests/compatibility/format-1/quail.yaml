# A game bird with large clutches and short lives.
# Conley (1990, chapter 2) gives 10 to 14 eggs for most such birds. All else is illustrative.
format: 1
name: Prairie quail
notes: An imaginary population. The clutch size is from Conley (1990); the rest is illustrative.
start_year: 2025
years: 10
ages: {oldest: 3.5}
initial: {total: 5000}    # spread over the stable age distribution
survival:                 # each half-year's own survival
  summer:
    females: {0.5: 0.45, 1.5+: 0.65}
    males: {0.5: 0.45, 1.5+: 0.7}
  winter:
    females: 0.55
    males: 0.55
breeding:
  clutch_size: 12
  proportion_breeding: 65%    # hens that bring off a brood
  females_per_male: 1.5
hunt_categories:
  birds: {females: all, males: all}
wounding_loss: 15%
harvest:
  2026+: {birds: 20%}
