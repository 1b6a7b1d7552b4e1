# conda env create -f environment.yml   (from the root of the checkout; or mamba, or micromamba)
# Each version is the newest minor release that `make test-conda` has passed with.
name: laaslib
channels:
  - conda-forge
dependencies:
  - python=3.14
  - beautifulsoup4=4.15
  - filelock=4.2
  - ipykernel=7.4
  - ipython=9.17
  - ipywidgets=8.1
  - jsonschema=4.26
  - jupyter_client=8.10
  - jupyter_core=5.9
  - jupyter_server_terminals=0.5
  - jupyterlab=4.6
  - jupyterlab_server=2.28
  - matplotlib-base=3.11
  - nbclient=0.11
  - nbformat=5.11
  - numpy=2.5
  - papermill=2.7
  - scipy=1.18
  - terminado=0.18
  - tqdm=4.70
  # For the tests
  - editables=0.6
  - hatchling=1.32
  - hypothesis=6.170
  - mpmath=1.4
  - nbval=0.11
  - psutil=7.2
  - pytest=9.1
  - pytest-xdist=3.8
  - pyyaml=6.0
  - pip=26.2
  - pip:
      - -e .
