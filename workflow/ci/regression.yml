# Every push is compared with the baseline in results/reference/. A run that you start by hand first stores a new
# baseline, which you can download and commit.
#
# CI installs the wheel of wigglewell that you commit at the top of this folder. To install it from elsewhere, set the
# repository's variable WIGGLEWELL to a source that pip takes, such as a git URL.
name: Regression
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read
jobs:
  regression:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install --constraint constraints.txt "${SOURCE:-$(ls ./wigglewell-*.whl)}"
        env:
          SOURCE: ${{ vars.WIGGLEWELL }}
      - if: github.event_name == 'workflow_dispatch'
        run: snakemake baseline --cores all
      - run: snakemake regression --cores all
      - if: github.event_name == 'workflow_dispatch'
        uses: actions/upload-artifact@v4
        with:
          name: baseline
          path: results/reference
