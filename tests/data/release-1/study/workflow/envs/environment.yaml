# Untried with Conda. The rules run in Snakemake's own Python, so create this environment,
# install schrodinger-tbc into it with pip, and start Snakemake from there.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - pip
  - matplotlib-base
  - netcdf4
  - numba
  - numpy
  - scipy
  - xarray
