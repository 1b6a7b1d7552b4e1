# conda env create -f environment.yml   (from the root of the checkout)
name: laaslib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numpy>=2.0
  - papermill>=2.6
  - scipy>=1.15
  - tqdm>=4.66
  # For the tests
  - hatchling>=1.27
  - hypothesis
  - mpmath
  - nbval>=0.11
  - psutil
  - pytest>=8
  - pytest-xdist
  - pyyaml
  - pip
  - pip:
      - -e .
