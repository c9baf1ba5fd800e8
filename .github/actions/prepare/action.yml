name: Prepare
description: Installs Python, Qt's system libraries and the pinned packages.

inputs:
  python:
    description: Its version
    required: true
  extra:
    description: One of the extras in pyproject.toml
    required: true

runs:
  using: composite
  steps:
    - uses: actions/setup-python@v6
      with:
        python-version: ${{ inputs.python }}
        cache: pip
        cache-dependency-path: packaging/constraints.txt
    - if: runner.os == 'Linux'
      shell: bash
      run: xargs sudo sh packaging/linux/require.sh <packaging/linux/qt-packages.txt
    - shell: bash
      env:
        EXTRA: ${{ inputs.extra }}
      run: python -m pip install --constraint packaging/constraints.txt --editable ".[$EXTRA]"
