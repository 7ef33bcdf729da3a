# conda env create -f environment.yml && conda activate minority-game
name: minority-game
channels: [conda-forge]
dependencies:
  - python=3.12
  - pip
  - pip:
      - -r requirements.lock
      - -e .
