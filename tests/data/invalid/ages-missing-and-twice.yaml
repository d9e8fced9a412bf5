years: 3
ages: {oldest: 1.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: {0.5: 0.8}, males: {all: 0.7, 1.5: 0.6}}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
# expect 4: survival.females: no value for age 1.5
# expect 4: survival.males.1.5: age 1.5 is already set by all
