# White-tailed deer with chronic wasting disease. Would more buck harvest hold it down?
# docs/disease.md compares three rates:  popmod sweep wasting-disease.yaml --vary buck_rate=25%,45%,65%
format: 1
name: Deer with chronic wasting disease
notes: The herd is imaginary and all rates are illustrative.
start_year: 2025
years: 20

parameters:
  buck_rate: 25%

ages: {oldest: 4.5, plus_group: true}
initial:
  females: [1500, 900, 700, 500, 1400]
  males: [1500, 750, 450, 280, 400]
survival:                 # without hunting, and without the disease
  females: {0.5: 0.6, 1.5+: 0.9}
  males: {0.5: 0.6, 1.5+: 0.85}
breeding:
  clutch_size: {0.5: 0.2, 1.5: 1.3, 2.5+: 1.6}
  first_mating_age: {females: 0.5, males: 1.5}
  females_per_male: 12
density: {capacity: 25000}

hunt_categories:
  bucks: {males: 1.5+}
  antlerless: {females: all, males: 0.5}
harvest:
  2026+: {bucks: {rate: $buck_rate}, antlerless: 8%}

disease:
  prevalence: {females: {1.5+: 2%}, males: {1.5+: 4%}}
  transmission: {females: 0.65, males: 1.3}
  # Nobody knows these two well. See how far the answer moves with them.
  density_power: 1        # spread goes by prevalence, whatever the size of the herd
  environment: 0          # the range itself infects no deer
