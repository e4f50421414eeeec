name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-22.04]
        python: ["3.11", "3.14"] # the ends of the supported range
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo bash .ci/packages
      # Off screen, Qt does not find Windows' fonts by itself.
      - if: runner.os == 'Windows'
        run: Add-Content $env:GITHUB_ENV "QT_QPA_FONTDIR=$env:WINDIR\Fonts"
      - if: runner.os == 'Linux' && matrix.python == '3.11'
        run: python installer/dev.py lint
      - run: python installer/dev.py test
