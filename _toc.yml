format: jb-book
root: book/index
parts:
  - caption: Tolerance intervals
    numbered: 1
    chapters:
      - file: notebooks/first_interval
      - file: notebooks/calibration
  - caption: Which interval?
    numbered: 1
    chapters:
      - file: notebooks/functionals
      - file: notebooks/mean_preserving
      - file: notebooks/mean_tilted
      - file: notebooks/cornish_fisher
  - caption: Fitting it to a sample
    numbered: 1
    chapters:
      - file: notebooks/ecm
      - file: notebooks/posterior
      - file: notebooks/shortest_path
  - caption: Comparing methods
    numbered: 1
    chapters:
      - file: notebooks/other_routes
      - file: notebooks/validation
      - file: notebooks/real_data
      - file: notebooks/audit
  - caption: Past the paper
    numbered: 1
    chapters:
      - file: notebooks/sharp
      - file: notebooks/peel
      - file: notebooks/large_samples
      - file: notebooks/bands
      - file: notebooks/small_samples
      - file: notebooks/batches
  - caption: Use it on your data
    chapters:
      - file: notebooks/guide
      - file: notebooks/choosing
      - file: book/files
  - caption: Teach and re-run
    chapters:
      - file: book/instructor
      - file: book/rerun
      - file: notebooks/own_study
      - file: book/cluster
      - file: book/performance
  - caption: Reference
    chapters:
      - file: book/paper
      - file: book/notation
      - file: book/glossary
      - file: book/api
      - file: book/references
