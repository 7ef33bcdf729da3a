name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the tests compare with earlier releases
      - uses: actions/setup-python@v5
        with:
          python-version: | # the last is the default
            3.15
            3.11
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run
