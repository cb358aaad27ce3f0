version: 1
description: The value of storage in the 2030 outlook, as all of France's links shrink or grow
study: value
base: france-2030-outlook

factors:
  interconnection:
    - links.fr_be.existing_gw
    - links.fr_be.reverse_gw
    - links.fr_de.existing_gw
    - links.fr_de.reverse_gw
    - links.fr_ch.existing_gw
    - links.fr_ch.reverse_gw
    - links.fr_es.existing_gw
    - links.fr_es.reverse_gw
    - links.fr_gb.existing_gw
    - links.fr_gb.reverse_gw
    - links.fr_it.existing_gw
    - links.fr_it.reverse_gw

grid:
  interconnection: [0.7, 1, 1.3]  # times the capacities of the base
