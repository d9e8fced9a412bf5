years: 3
ages: {oldest: 1.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: $doe, males: 0.7}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
parameters: {doe: {value: 0.8, sd: 0.5}}
# expect 7: parameters.doe: sd 0.5 is too wide
