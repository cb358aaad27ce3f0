version: 1
description: The value of storage in the 2030 outlook, in eight weather years. Pass --series DIR
study: value
base: france-2030-outlook

grid:
  series.year: [1982, 1985, 1987, 1989, 1996, 2003, 2010, 2016]
