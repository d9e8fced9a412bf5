years: 3
ages: {oldest: 1.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: true, males: .nan}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
# expect 4: survival.females: "true" is not a number
# expect 4: survival.males: ".nan" is not a number
