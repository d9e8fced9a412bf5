format: 1
scenario: deer.yaml
set: {years: 6}
variants: variants.csv
vary:
  doe_quota: 0:800:400
  fawn_survival: 0.3:0.6
samples: 2
seed: 7
where: [final_total>=5000]
rank: min_total
top: 3
