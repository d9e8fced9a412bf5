# Table 4.8 of Conley's manual: a population growing by 19% a year.
# Every number is from Conley (1990), A Manual for Demographic Analysis of Wild Populations.
# The Spring females are table 4.8; `--analyze 8-9 --detail` gives tables 3.4 and 3.3.
format: 1
name: Conley's table 4.8
notes: >
  Sourced from Conley (1990). The manual starts in Spring with 100, 50, 25 ... females; a run
  starts in Fall, so these are those numbers times the square root of 0.6. Males mirror females.
years: 9
ages: {oldest: 5.5}
initial:
  females: &fall [77.45966692414834, 38.72983346207417, 19.364916731037084, 9.682458365518542,
                  4.841229182759271, 2.4206145913796355]
  males: *fall
survival: {females: 0.6, males: 0.6}
breeding:
  clutch_size: 2          # one daughter and one son
