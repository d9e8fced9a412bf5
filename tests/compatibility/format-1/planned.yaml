format: 1
name: Juniper Flats deer (simulated data)
notes: The herd is imaginary and its data are simulated. All rates are illustrative.
start_year: 2025
years: 8
parameters:
  doe_survival: {value: 0.8500298590691497, min: 0.5, max: 1, estimate: true, sd: 0.006303725322523012}
  breeding: {value: 0.8442074921381298, min: 0.3, max: 1, estimate: true, sd: 0.0432917755558748}
  fitted_total: {value: 10676.028750464666, sd: 639.2350386517508}
  fitted_males_per_100_females: {value: 31.367173079794128, sd: 1.7412401592725584}
  fitted_young_per_100_females: {value: 85.6815959081771, sd: 6.350960930415279}
ages: {oldest: 2.5, plus_group: true}
initial:
  total: $fitted_total
  males_per_100_females: $fitted_males_per_100_females
  young_per_100_females: $fitted_young_per_100_females
  age_structure:
    females: [2107.2203854611334, 1050.5439419254935, 3868.179532178306]
    males: [2107.2203854611334, 753.5986391195833, 789.2658663190178]
survival:
  females: {0.5: 0.45, 1.5+: $doe_survival}
  males: {0.5: 0.45, 1.5+: 0.8}
breeding:
  clutch_size: [0, 1.2, 1.5]
  proportion_breeding: $breeding
  first_mating_age: 1.5
  females_per_male: 10
hunt_categories:
  bucks: {males: 1.5+}
  antlerless: {females: all, males: 0.5}
licenses:
  buck_tag: {bucks: 40%}
  doe_tag: {antlerless: 55%}
harvest_history:
- rows:
  - [year, bucks, antlerless]
  - [2011, 526, 423]
  - [2012, 563, 462]
  - [2013, 608, 196]
  - [2014, 525, 707]
  - [2015, 629, 298]
  - [2016, 818, 445]
  - [2017, 671, 421]
  - [2018, 539, 266]
  - [2019, 711, 656]
  - [2020, 595, 596]
  - [2021, 696, 187]
  - [2022, 666, 491]
  - [2023, 640, 169]
  - [2024, 740, 466]
  - [2025, 710, 792]
observations:
- rows:
  - [year, total, total_se, young_seen, females_seen, males_seen]
  - [2011, 8105, 648, 362, 634, 204]
  - [2012, NA, NA, 387, 610, 203]
  - [2013, 8742, 699, 443, 589, 168]
  - [2014, NA, NA, 467, 526, 207]
  - [2015, 10480, 838, 392, 606, 202]
  - [2016, NA, NA, 408, 598, 194]
  - [2017, 8149, 652, 385, 612, 203]
  - [2018, NA, NA, 527, 502, 171]
  - [2019, 9782, 783, 390, 599, 211]
  - [2020, NA, NA, 482, 540, 178]
  - [2021, 11000, 880, 374, 625, 201]
  - [2022, NA, NA, 420, 596, 184]
  - [2023, 8302, 664, 340, 634, 226]
  - [2024, NA, NA, 447, 575, 178]
  - [2025, 11574, 926, 489, 560, 151]
objective: {total: 9000-11000, males_per_100_females: 28-34, by: 2030}
quota_limits:
  bucks: {max_change: 15%}
  antlerless: {min: 50, max_change: 200}
correlations:
  doe_survival: {breeding: -0.100061, fitted_total: 0.422102, fitted_males_per_100_females: -0.199123,
    fitted_young_per_100_females: -0.17968}
  breeding: {fitted_total: 0.031939, fitted_males_per_100_females: 0.150439, fitted_young_per_100_females: 0.174585}
  fitted_total: {fitted_males_per_100_females: 0.396225, fitted_young_per_100_females: 0.266207}
  fitted_males_per_100_females: {fitted_young_per_100_females: -0.076427}
process_error: {herd: 0.0256, young: 0.1629, males: 0.0178}
past_estimates:
  2010: {total: 8674.93, males_per_100_females: 29, young_per_100_females: 79}
  2011:
    total: 8327.37
    males_per_100_females: 33.21
    young_per_100_females: 60.43
    prehunt: {bucks: 1954.05, antlerless: 7322.31}
  2012:
    total: 8321.73
    males_per_100_females: 32.61
    young_per_100_females: 65.78
    prehunt: {bucks: 1930.8, antlerless: 7415.92}
  2013:
    total: 8911.77
    males_per_100_females: 30.53
    young_per_100_females: 75.86
    prehunt: {bucks: 1926.28, antlerless: 7789.49}
  2014:
    total: 9513.95
    males_per_100_females: 35.45
    young_per_100_females: 84.72
    prehunt: {bucks: 2056.69, antlerless: 8689.26}
  2015:
    total: 9440.25
    males_per_100_females: 36.59
    young_per_100_females: 66.98
    prehunt: {bucks: 2325.82, antlerless: 8041.43}
  2016:
    total: 9196.45
    males_per_100_females: 31.78
    young_per_100_females: 68.18
    prehunt: {bucks: 2279.78, antlerless: 8179.67}
  2017:
    total: 8784.04
    males_per_100_females: 31.18
    young_per_100_females: 61.04
    prehunt: {bucks: 2095.83, antlerless: 7780.21}
  2018:
    total: 10292.81
    males_per_100_females: 31.19
    young_per_100_females: 92.9
    prehunt: {bucks: 1971.56, antlerless: 9126.25}
  2019:
    total: 9463.15
    males_per_100_females: 35.3
    young_per_100_females: 61.87
    prehunt: {bucks: 2405.13, antlerless: 8425.02}
  2020:
    total: 10139.67
    males_per_100_females: 35
    young_per_100_females: 83.06
    prehunt: {bucks: 2222.29, antlerless: 9108.38}
  2021:
    total: 9845.71
    males_per_100_females: 34.81
    young_per_100_females: 61.21
    prehunt: {bucks: 2444.61, antlerless: 8284.1}
  2022:
    total: 9966.38
    males_per_100_females: 33.31
    young_per_100_females: 70.93
    prehunt: {bucks: 2291.45, antlerless: 8831.93}
  2023:
    total: 9510.56
    males_per_100_females: 33.22
    young_per_100_females: 54.54
    prehunt: {bucks: 2322.88, antlerless: 7996.67}
  2024:
    total: 10031.26
    males_per_100_females: 29.32
    young_per_100_females: 74.65
    prehunt: {bucks: 2181.93, antlerless: 9055.33}
  2025:
    total: 10676.03
    males_per_100_females: 31.37
    young_per_100_females: 85.68
    prehunt: {bucks: 2252.86, antlerless: 9925.16}
harvest:
  2026: {bucks: 732, antlerless: 722}
  2027: {bucks: 750, antlerless: 659}
  2028: {bucks: 762, antlerless: 605}
  2029: {bucks: 767, antlerless: 566}
  2030: {bucks: 763, antlerless: 549}
  2031: {bucks: 747, antlerless: 560}
  2032: {bucks: 740, antlerless: 567}
  2033: {bucks: 739, antlerless: 570}
