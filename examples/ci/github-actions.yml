# Save as .github/workflows/surface-tension.yml, and set the repository variable TENSIO_REPOSITORY
# to the address that you cloned tensio from.
name: Surface tension
on: [push, pull_request]
jobs:
  conform:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo install --locked --git "${{ vars.TENSIO_REPOSITORY }}" tensio
      - run: cc water.c -lm -o water
      - run: tensio conform water --format junit --out conformance -- ./water > junit.xml
      - if: always()
        run: cat conformance/report.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: conformance
          path: |
            junit.xml
            conformance/
