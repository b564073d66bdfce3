# Zensical builds the manual from this file: zensical build --strict --config-file .mkdocs.yml
site_name: pymoo-bioinspired
theme:
  font: false
  features: [navigation.sections, content.code.copy]
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_bases: false
            show_root_heading: true
            merge_init_into_class: true
            members_order: source
nav:
  - Getting started: index.md
  - Your own problem: own-problem.md
  - Algorithms:
      - choosing.md
      - fdo.md
      - aoa.md
      - bwo.md
      - invariant.md
      - baselines.md
  - Problems:
      - problems.md
      - applications.md
  - Comparing:
      - studies.md
      - clusters.md
      - plots.md
      - reports.md
      - bias.md
  - The papers:
      - reproduction.md
      - FDO: papers/fdo.md
      - IFDO: papers/ifdo.md
      - IAOA: papers/iaoa.md
      - IBWO: papers/ibwo.md
  - Reference:
      - cli.md
      - speed.md
      - architecture.md
      - api.md
