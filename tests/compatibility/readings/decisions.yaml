# Each reason, with the frozen readings that it gives up: `table id / kind / release`.
# The kind may be `*`. Readings under "Still to be mended." are not given up: 1.0 did better.

Still to be mended.:
  - tables/jaws-sheet-read-as-harvest/deer.xlsx / harvest-deer / 1.0
  - tables/jaws-sheet-read-as-harvest/deer.xlsx / own-harvest / 1.0
  - tables/read-by-1.0/h_comment.csv / harvest-deer / 1.0
  - tables/read-by-1.0/h_comment.csv / own-harvest / 1.0
  - tables/read-by-1.0/h_midnote2.csv / harvest-deer / 1.0
  - tables/read-by-1.0/h_midnote2.csv / own-harvest / 1.0
  - tables/read-by-1.0/h_xmerge2.xlsx / harvest-deer / 1.0
  - tables/read-by-1.0/h_xmerge2.xlsx / own-harvest / 1.0
  - tables/read-by-1.0/h_xmergerows.xlsx / harvest-deer / 1.0
  - tables/read-by-1.0/h_xmergerows.xlsx / own-harvest / 1.0
  - counts-f1118 / harvest-deer / 1.0
  - workbench/elk-spikes.xlsx / observations / 1.0
  - age_shapes-df5cf / lifetable / 1.0
  - age_shapes-df5cf / survival / 1.0

A harvest column that 1.0 left unread, such as Does or Antlered, now goes to the category that holds it.:
  - advice/fit-hides-current-herd/harvest.csv / harvest-deer / 1.0
  - aged_harvest-9d6dc / harvest-deer / 1.0
  - covariates-76d7f / harvest-deer / 1.0
  - effort_and_marks-5f94d / harvest-deer / 1.0
  - effort_and_marks-a8481 / harvest-deer / 1.0
  - effort_and_marks-b0b52 / harvest-deer / 1.0
  - estimated_harvest-8ef38 / harvest-elk / 1.0
  - harvest_shapes-1a7b8 / harvest-elk / 1.0
  - harvest_shapes-1a7b8 / own-harvest / 1.0
  - harvest_shapes-37e4d / harvest-elk / 1.0
  - harvest_shapes-37e4d / own-harvest / 1.0
  - harvest_shapes-91c9d / harvest-elk / 1.0
  - harvest_shapes-91c9d / own-harvest / 1.0
  - harvest_shapes-a693c / harvest-elk / 1.0
  - harvest_shapes-a693c / own-harvest / 1.0
  - harvest_shapes-e3619 / harvest-elk / 1.0
  - harvest_shapes-e3619 / own-harvest / 1.0
  - real/forecasts/badlands-mule-deer-1/harvest.csv / harvest-deer / 1.0
  - real/forecasts/badlands-mule-deer-3/harvest.csv / harvest-deer / 1.0
  - real/wisconsin-cwd/harvest.csv / harvest-deer / 1.0
  - survey_shapes-941aa / harvest-deer / 1.0
  - workbench/whitetail.xlsx / harvest-deer / 1.0
  - workbench/whitetail.xlsx#Harvest / harvest-deer / 1.0
  - workbench/elk-2025.xlsx#Classification / harvest-elk / 1.0
  - workbench/elk-2026.xlsx#Classification / harvest-elk / 1.0
  - yearly-014e1 / harvest-deer / 1.0
  - yearly-55ef2 / harvest-deer / 1.0
  - yearly-897a3 / harvest-deer / 1.0
  - yearly-a9f64 / harvest-deer / 1.0
  - yearly-b721a / harvest-deer / 1.0
  - yearly-d4c4d / harvest-deer / 1.0
  - yearly-fc9f8 / harvest-deer / 1.0

Where aged males stand beside an antlered kill, 1.0 read no bucks at all; now it asks which column holds them.:
  - aged_kills-55b63 / harvest-deer / 1.0
  - aged_kills-6801f / harvest-deer / 1.0
  - aged_kills-bd396 / harvest-deer / 1.0
  - reconstruct-b21dd / harvest-deer / 1.0
  - table_kinds-62721 / harvest-deer / 1.0

A row headed Total that is not the sum of others is data or a question; 1.0 dropped it.:
  - harvest_shapes-98efc / harvest-elk / 1.0
  - harvest_shapes-98efc / own-harvest / 1.0
  - tables/total-word-drops-row/a.csv / harvest-elk / 1.0
  - tables/total-word-drops-row/a.csv / own-harvest / 1.0

A survey column that 1.0 left unread, such as an index or Pop. estimate, is now read.:
  - advice/index-changes-level/seen.csv / observations / 1.0
  - counts-a00f9 / observations / 1.0
  - survey_shapes-02162 / observations / 1.0
  - survey_shapes-358b1 / observations / 1.0
  - survey_shapes-7ba24 / observations / 1.0
  - survey_shapes-d0476 / observations / 1.0
  - survey_shapes-e6bdf / observations / 1.0

In a long table each row names its measure; 1.0 dropped the rows of Total and took the ratios for the herd's size.:
  - survey_shapes-18be1 / observations / 1.0
  - survey_shapes-44a3c / observations / 1.0
  - survey_shapes-54224 / observations / 1.0
  - survey_shapes-a35a2 / observations / 1.0
  - survey_shapes-e70eb / observations / 1.0

A total of the animals harvested, aged or classified is not the herd's size, as 1.0 took it to be.:
  - age_shapes-1c93e / observations / 1.0
  - aged_harvest-c4b00 / observations / 1.0
  - counts-3acd5 / observations / 1.0
  - counts-6a0a0 / observations / 1.0
  - counts-a9bbf / observations / 1.0
  - counts-d75c0 / observations / 1.0
  - counts-f1118 / observations / 1.0
  - reconstruct-bdddc / observations / 1.0
  - reconstruct-f74f6 / observations / 1.0
  - survey_shapes-8b774 / observations / 1.0
  - survey_shapes-941aa / observations / 1.0
  - survey_shapes-f0304 / observations / 1.0
  - table_kinds-55ed6 / observations / 1.0
  - tables/ages-across/kill.csv / observations / 1.0
  - tables/sample-total-as-herd/surveys.csv / observations / 1.0
  - workbench/bear.xlsx / observations / 1.0
  - workbench/bear.xlsx#Harvest / observations / 1.0
  - workbench/elk-typo.xlsx#Classification / observations / 1.0
  - workbench/whitetail.xlsx / observations / 1.0
  - workbench/whitetail.xlsx#Harvest / observations / 1.0
  - yearly-cbab1 / observations / 1.0

A total close to the number classified may be only their sum, so it is now a question.:
  - survey_shapes-f8aa9 / observations / 1.0

Two sheets are surveys and none is named; the classification, which 1.0 could not read, has more known columns than the flights.:
  - workbench/elk-typo.xlsx / observations / 1.0

A bare SE belongs to the column beside it, even an unread one; 1.0 gave it to the total.:
  - counts-163e0 / observations / 1.0
  - survey_shapes-8c54a / observations / 1.0

An interval in one cell is now read, or refused if it is no interval; 1.0 assumed a CV of 10% in its place.:
  - survey_shapes-03ad4 / observations / 1.0
  - survey_shapes-0d84a / observations / 1.0
  - survey_shapes-21352 / observations / 1.0
  - survey_shapes-247ce / observations / 1.0

An SE in percent is a CV, and one far out of scale is refused; 1.0 took both in the estimate's units.:
  - survey_shapes-7acee / observations / 1.0
  - survey_shapes-8b3da / observations / 1.0
  - survey_shapes-a8359 / observations / 1.0
  - survey_shapes-b938d / observations / 1.0
  - survey_shapes-b947f / observations / 1.0
  - tables/se-as-percent/sepct.xlsx / observations / 1.0

An estimate in thousands is refused; 1.0 read 9 thousand as 9 animals.:
  - survey_shapes-ab659 / observations / 1.0

Collared animals that were shot give a harvest rate and leave the number at risk; 1.0 counted them as survivors.:
  - effort_and_marks-6be12 / observations / 1.0
  - effort_and_marks-e529b / observations / 1.0

A bare M, or an mx that is the death rate of its qx, is not births, as 1.0 took it to be.:
  - age_headers-0da28 / lifetable / 1.0
  - age_headers-0da28 / matrix / 1.0
  - age_headers-61e35 / lifetable / 1.0
  - age_headers-61e35 / matrix / 1.0
  - tables/mx-is-death-rate/table.csv / lifetable / 1.0
  - tables/mx-is-death-rate/table.csv / matrix / 1.0
  - tables/one-letter-headers/sexes.csv / lifetable / 1.0
  - tables/one-letter-headers/sexes.csv / matrix / 1.0

Population is the number alive; 1.0 left it unread and used the deaths alone.:
  - age_headers-20043 / lifetable / 1.0
  - age_headers-20043 / survival / 1.0

Beside ndx, n is the width of a class; 1.0 took it for the number alive.:
  - age_headers-6cc17 / lifetable / 1.0
  - age_headers-6cc17 / survival / 1.0

A p that is each age's share of n is not survival, as 1.0 took it to be.:
  - age_headers-859b1 / lifetable / 1.0

Skulls are deaths; 1.0 took them for the living.:
  - tables/deaths-read-as-alive/skulls.csv / lifetable / 1.0

Deaths in classes several years wide may be of a year or of the class, so it now asks; 1.0 assumed the class.:
  - age_shapes-012d0 / lifetable / 1.0
  - age_shapes-792d1 / lifetable / 1.0
  - tables/census-wide-classes/census.csv / lifetable / 1.0
  - tables/census-wide-classes/rates.csv / lifetable / 1.0

A column that numbers the animals is not a count; 1.0 added it up.:
  - tables/id-summed-as-count/jaws.csv / own-survival / 1.0

The numbers are the same, and only the labels of groups or stages differ.:
  - age_shapes-886bf / lifetable / 1.0
  - age_shapes-886bf / survival / 1.0
  - matrices-f0d16 / matrix / 1.0

A matrix whose labels say that its rows are the stages left is now turned; 1.0 read it transposed.:
  - matrices-8ac78 / matrix / 1.0
  - matrices-9d21c / matrix / 1.0
  - matrices-e1b5f / matrix / 1.0

Age, Sx and Bx make a life table; 1.0 took the three columns for a matrix.:
  - tables/textbook-headers/rates.csv / matrix / 1.0

A matrix is no table of ages; 1.0 took its last column for counts.:
  - tables/matrix-age-labels/a.csv / lifetable / 1.0
  - tables/matrix-age-labels/a.csv / survival / 1.0

A percent sign that a format only prints does not scale the number; 1.0 multiplied it by 100.:
  - tables/xlsx-literal-percent/litpct.xlsx / observations / 1.0

A merged cell holds for every row that it covers; 1.0 gave it to the first alone.:
  - tables/xlsx-merged-season/merged.xlsx / observations / 1.0

A cell with an error, or a formula with no saved value, stops the reading; 1.0 passed over it.:
  - tables/xlsx-odd-cells/erryear.xlsx / observations / 1.0
  - tables/xlsx-uncached-formula/nocache.xlsx / observations / 1.0
