format: 2
years: 3
ages: {oldest: 1.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: 0.8, males: 0.7}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
# expect 1: format: format 2 is newer
