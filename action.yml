name: tensio
description: Test code or a correlation for surface tension against the IAPWS standards. The runner needs bash and rustup
inputs:
  command:
    description: conform or check
    default: conform
  arguments:
    description: What follows the command, quoted as for bash, as in `water -- ./my-adapter`
    default: ""
  out:
    description: The folder that gets the report and its plots
    default: tensio-report
  junit:
    description: The file that gets the JUnit results
    default: tensio-junit.xml
  working-directory:
    description: Where tensio runs
    default: .
runs:
  using: composite
  steps:
    # If a later step fails, the results of an earlier run must not be taken for this one.
    - name: Remove old results
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        TENSIO_JUNIT: ${{ inputs.junit }}
      run: rm -f -- "$TENSIO_JUNIT"
    # The key is the content of the source, because a branch or a tag may move.
    - id: source
      name: Identify the source of tensio
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        key=$(find action.yml Cargo.toml Cargo.lock build.rs src reference-data -type f |
          LC_ALL=C sort | while read -r file; do echo "$file"; cat "$file"; done |
          git hash-object --stdin)
        echo "key=$key-${ImageOS:-}" >> "$GITHUB_OUTPUT"
    - id: cache
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/tensio
        key: tensio-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.key }}
    - name: Build tensio
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        if ! command -v rustup >/dev/null; then
          echo "::error::tensio is built with rustup, which this runner lacks. Install it in an earlier step."
          exit 2
        fi
        # After msvc-dev-cmd, rustc takes the first link.exe on the PATH, and in bash that is Git's.
        # Without this variable, it finds Visual Studio by itself.
        unset VCINSTALLDIR
        rustup toolchain install 1.95.0 --profile minimal --no-self-update
        rustup run 1.95.0 cargo install --locked --force --path . --root "$RUNNER_TEMP/tensio"
    # Saved now, since a job that fails saves no cache at its end.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/tensio
        key: ${{ steps.cache.outputs.cache-primary-key }}
    - name: Run tensio
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        TENSIO_COMMAND: ${{ inputs.command }}
        TENSIO_ARGUMENTS: ${{ inputs.arguments }}
        TENSIO_OUT: ${{ inputs.out }}
        TENSIO_JUNIT: ${{ inputs.junit }}
      run: |
        if [[ $TENSIO_COMMAND != conform && $TENSIO_COMMAND != check ]]; then
          echo "error: the input 'command' must be conform or check" >&2
          exit 2
        fi
        arguments=()
        eval "arguments=($TENSIO_ARGUMENTS)"
        mkdir -p "$(dirname "$TENSIO_JUNIT")"
        code=0
        "$RUNNER_TEMP/tensio/bin/tensio" "$TENSIO_COMMAND" --format junit --out "$TENSIO_OUT" \
          "${arguments[@]}" > "$TENSIO_JUNIT" || code=$?
        [[ -s $TENSIO_JUNIT ]] || rm -f -- "$TENSIO_JUNIT"
        # Bad usage writes no report, and one from an earlier step must not be shown.
        if [[ $code != 2 && -f $TENSIO_OUT/report.md ]]; then
          # A summary cannot show the files beside it, so the links to the plots are left out.
          grep -v '^!\[' "$TENSIO_OUT/report.md" | tee -a "$GITHUB_STEP_SUMMARY"
        fi
        exit "$code"
