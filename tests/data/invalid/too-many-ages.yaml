years: 3
ages: {oldest: 9999.5}
initial: {females: [10, 20], males: [10, 20]}
survival: {females: 0.8, males: 0.7}
breeding: {clutch_size: 1}
hunt_categories: {bucks: {males: 1.5}, does: {females: all}}
# expect 2: ages.oldest: 9999.5 is past the limit of 200
