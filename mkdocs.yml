# Material for MkDocs gets fixes until May 2027. Its makers' successor, Zensical, is meant to read this file.
site_name: flumeloads
site_description: Wave loads on walls, piles and caissons, from flume and solver records to design values
strict: true
use_directory_urls: false
hooks: [docs/generate/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
  /generate/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # web fonts would come from another host
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.top, search.highlight]
extra:
  generator: false
extra_css: [site.css]

plugins:
  - search

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that a forge makes of the same headings.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

nav:
  - Start: README.md
  - Tutorial: tutorial.md
  - How to:
      - how-to/check.md
      - how-to/correct.md
      - how-to/publish.md
      - how-to/pile.md
      - how-to/caisson.md
      - faces.md
      - how-to/openfoam.md
      - how-to/compare.md
      - how-to/programme.md
  - Using flumeloads:
      - formats.md
      - swash.md
      - solvers.md
      - campaign.md
      - predict.md
      - python.md
      - report.md
      - upgrading.md
  - How it measures:
      - symbols.md
      - conditioning.md
      - ringing.md
      - measuring.md
      - waves.md
      - statistics.md
      - comparison.md
      - experiments.md
      - stability.md
      - design.md
  - Evidence:
      - validation.md
      - performance.md
  - Reference:
      - reference/case-file.md
      - reference/results.md
      - reference/findings.md
      - reference/commands.md
      - reference/api.md
      - reference/methods.md
      - reference/thresholds.md
      - reference/references.md
  - For developers:
      - architecture.md
      - developing.md
