version: 1
description: The value of storage in the 2030 outlook, in five weather years. Pass --series DIR
study: value
base: france-2030-outlook

grid:
  series.year: [1985, 1989, 2003, 2010, 2016]
