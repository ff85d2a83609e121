site_name: hwhop
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: |
  *.py
  *.dot
  __pycache__/
hooks:
  - docs/site_hooks.py
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
extra_css: [site.css]
markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Start:
      - Overview: index.md
      - start-recall.md
      - start-core.md
      - start-dimod.md
      - terms.md
  - How to:
      - recall.md
      - ising.md
      - rooks-and-tsp.md
      - logic.md
      - cellular.md
      - genes.md
      - analysis.md
      - python.md
      - integration.md
      - riscv.md
      - boards.md
      - explore.md
      - troubleshooting.md
  - Reference:
      - commands.md
      - functions.md
      - formats.md
      - datasheet.md
      - protocol.md
      - Ready designs: ready-designs.md
      - benchmarks.md
  - How it works:
      - methods.md
      - arithmetic.md
      - architecture.md
      - verification.md
