# Do not pass `--sdm conda`: the rules run in Snakemake's own Python, so it would build this
# environment and never use it. Create it yourself, install schrodinger-tbc into it with pip, and
# start Snakemake from there.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - pip
  - matplotlib-base
  - netcdf4
  - numba
  - numpy
  - pint
  - scipy
  - xarray
