# Builds the wheels, the bundles and the installer. A tag also gathers them in a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v5
        with:
          name: source
          path: dist/*.tar.gz

  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs its builder's glibc, so these are the oldest that PySide6 allows.
        os: [ubuntu-22.04, ubuntu-24.04-arm, windows-2025, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"

      - name: Install what Qt needs
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends xvfb fonts-dejavu-core libegl1 libgl1 \
            libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-image0 \
            libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xkb1

      - name: Build the wheels
        run: |
          python -m pip install "cibuildwheel>=4.4,<5"
          python -m cibuildwheel --output-dir wheelhouse

      # With CI set, as it is here, these fail unless the engine is compiled.
      - name: Test this Python's wheel
        run: |
          wheel=$(echo wheelhouse/*-cp312-*.whl)
          python -m pip install "${wheel}[test]"
          python -P -m pytest -n 2 tests/engine tests/compatibility tests/packaging

      - name: Build and check the bundle
        run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} python packaging/bundle.py --wheel wheelhouse/*-cp312-*.whl

      - name: Build the installer
        if: runner.os == 'Windows'
        run: |
          choco install --yes --no-progress nsis
          PATH="$PATH:/c/Program Files (x86)/NSIS" python packaging/bundle.py --installer dist/*-amd64

      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.os }}
          if-no-files-found: error
          path: |
            wheelhouse/*.whl
            dist/*.tar.gz
            dist/*.zip
            dist/*-setup.exe

  draft:
    if: github.ref_type == 'tag'
    needs: [source, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          path: files
      - name: Gather the files in a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          mapfile -t files < <(find files -type f)
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes "${files[@]}"
