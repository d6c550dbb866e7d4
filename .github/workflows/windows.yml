name: Windows installer

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: windows-2022
    timeout-minutes: 45
    defaults:
      run:
        shell: pwsh
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --no-progress -y
      - run: python packaging/bootstrap.py test tests/core tests/models
      - run: python packaging/build.py
      - name: Install, upgrade, self-test and uninstall
        run: |
          function Run($program, $arguments) {
            $code = (Start-Process $program $arguments -Wait -PassThru -NoNewWindow).ExitCode
            if ($code) { throw "$program $arguments ended with $code" }
          }
          $setup = (Get-Item dist/*-setup.exe).FullName
          $folder = "$env:RUNNER_TEMP\Pièces de rechange"
          Run $setup "/S /D=$folder"
          Set-Content "$folder\mine.rotable" "kept"
          Run $setup "/S /D=$folder"
          Run "$folder\rotable-cli.exe" self-test
          Run "$folder\Rotable.exe" self-test
          Run "$folder\uninstall-rotable.exe" /S
          $left = (Get-ChildItem $folder -Recurse).Name
          if ("$left" -ne "mine.rotable") { throw "Left after uninstalling: $left" }
      - uses: actions/upload-artifact@v4
        with:
          name: rotable-windows
          path: |
            dist/*.exe
            dist/*.zip
            dist/SHA256SUMS
