name: Squarely
description: Check sum-of-squares certificates in exact arithmetic, and fail unless all are verified.
branding:
  icon: check-square
  color: blue

inputs:
  paths:
    description: Certificates, or folders of them, one a line.
    default: certs
  lock:
    description: A file from `squarely lock`, which says what each certificate must prove. The default is the paths' own lock, with a warning if they have none.
  problem:
    description: A problem that every statement must be about.
  clique:
    description: "`true` to complement the problem's graph first."
    default: "false"
  max-cut:
    description: "`true` if the problem's graph means its maximum cut."
    default: "false"
  sense:
    description: "`max` or `min`, in place of the problem's own sense."
  format:
    description: The problem's format, if it is not to be recognised.
  max-degree:
    description: The highest degree that a proof may have.
  round:
    description: "`true` to make floating-point certificates exact first."
    default: "false"
  verified:
    description: "`true` to require the checker that is proved in Lean to agree. Lean is installed from conda-forge."
    default: "false"
  timeout:
    description: The most seconds for one file.
  memory:
    description: The most memory for one file, such as 2G.
  junit:
    description: Where to write the results as JUnit XML.
  python-version:
    description: The Python that runs Squarely. The job's own Python is left as it is.
    default: "3.12"

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v6
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false
    - name: Install Squarely
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -P -m venv "$RUNNER_TEMP/squarely"
        "$PYTHON" -P -m pip --python "$RUNNER_TEMP/squarely" install --quiet "$GITHUB_ACTION_PATH"
    - if: inputs.verified == 'true'
      uses: mamba-org/setup-micromamba@v3
      with:
        environment-name: squarely-lean
        create-args: --override-channels -c conda-forge lean4=4.33.0
        micromamba-root-path: ${{ runner.temp }}/squarely-mamba
        init-shell: none
    # Inputs reach the script as variables, never as a part of its text.
    - name: Check the certificates
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        LOCK: ${{ inputs.lock }}
        PROBLEM: ${{ inputs.problem }}
        CLIQUE: ${{ inputs.clique }}
        MAX_CUT: ${{ inputs.max-cut }}
        SENSE: ${{ inputs.sense }}
        FORMAT: ${{ inputs.format }}
        VERIFIED: ${{ inputs.verified }}
        MAX_DEGREE: ${{ inputs.max-degree }}
        ROUND: ${{ inputs.round }}
        TIMEOUT: ${{ inputs.timeout }}
        MEMORY: ${{ inputs.memory }}
        JUNIT: ${{ inputs.junit }}
      run: |
        arguments=(check --find-lock)
        for option in "lock=$LOCK" "problem=$PROBLEM" "sense=$SENSE" "format=$FORMAT" \
            "max-degree=$MAX_DEGREE" "timeout=$TIMEOUT" "memory=$MEMORY" "junit=$JUNIT"; do
          if [ -n "${option#*=}" ]; then arguments+=("--$option"); fi
        done
        for option in "clique=$CLIQUE" "max-cut=$MAX_CUT" "round=$ROUND" "verified=$VERIFIED"; do
          case "${option#*=}" in
            true) arguments+=("--${option%%=*}") ;;
            false | "") ;;
            *) echo "::error::The input ${option%%=*} must be true or false."; exit 2 ;;
          esac
        done
        arguments+=(--)
        while IFS= read -r path; do
          if [ -n "$path" ]; then arguments+=("$path"); fi
        done <<< "$PATHS"
        if [ "$VERIFIED" = true ]; then PATH="$RUNNER_TEMP/squarely-mamba/envs/squarely-lean/bin:$PATH"; fi
        scripts=bin
        if [ "$RUNNER_OS" = Windows ]; then scripts=Scripts; fi
        "$RUNNER_TEMP/squarely/$scripts/squarely" "${arguments[@]}"
