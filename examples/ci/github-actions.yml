# Save as .github/workflows/surface-tension.yml. Replace OWNER with the account that holds your
# copy of tensio, and COMMIT with the commit that you want to stay on.
name: Surface tension
on: [push, pull_request]
jobs:
  conform:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: cc water.c -lm -o water
      - uses: OWNER/tensio@COMMIT
        with:
          arguments: water -- ./water
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: conformance
          path: |
            tensio-junit.xml
            tensio-report/
