years: 3
ages: {oldest: 1.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: $doe, males: 0.7}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
parameters: {does: 0.8}
# expect 4: survival.females: no parameter "doe" under `parameters`; did you mean "does"?
