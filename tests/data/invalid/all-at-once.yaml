years: 3
ages: {oldest: 1.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: 0.8, males: [0.5, 1.7, 0.5]}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
harvest:
  2: {buck: 5}
yeers: 4
# expect 4: survival.males: 3 values, but ages 0.5 to 1.5 need 2
# expect 4: survival.males[2]: 1.7 is above 1
# expect 8: harvest.2: no hunt category "buck"; did you mean "bucks"?
# expect 9: yeers: unknown key "yeers"; did you mean "years"?
