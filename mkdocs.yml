site_name: diflexo
site_description: Least-cost investment and hourly operation of a power system, and what storage is worth to it
strict: true
# The built site opens from disk, and loads nothing from the network.
use_directory_urls: false
plugins: []  # Search would need a server.

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
extra_css: [manual.css]

hooks:
  - scripts/manual_maths.py

markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - Limitations: limitations.md
  - How to:
      - Write a scenario: scenarios.md
      - State targets and caps: policy-scenarios.md
      - Add neighbours and start-up costs: zones.md
      - Bring your own data: data.md
      - Prepare series for several zones: zone-series.md
      - Value storage: value.md
      - See if a plant would pay: merchant.md
      - Appraise a battery: merchant-investor.md
      - Sweep: sweeps.md
      - Plan for many weather years: weather.md
      - Find plans that are nearly as good: alternatives.md
      - Run stress tests and pathways: pathways.md
      - Draw, report and export: reports.md
      - Add hydrogen and flexible charging: hydrogen.md
      - Write your own block: own-block.md
  - Findings:
      - Storage in France in 2030 and 2035: outlook.md
      - The check against history: validation.md
      - Reproduce the papers: reproduction.md
      - The merchant papers: reproduction-merchant.md
      - Sweep results: sweep-results.md
      - Performance: performance.md
  - Methods:
      - The model: model.md
      - Assumptions: assumptions.md
      - The synthetic year: synthetic-year.md
      - Merchant definitions: merchant-definitions.md
      - Solvers: solver.md
  - Reference:
      - Glossary: glossary.md
      - Commands: commands.md
      - Python: python.md
      - Scenario keys: scenario-reference.md
      - Results: results.md
  - Contribute:
      - Architecture: architecture.md
