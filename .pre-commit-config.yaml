# Gates certs/ with the squarely that is installed from this checkout, so that a change to the
# kernel is held to the certificates too. Other repositories use .pre-commit-hooks.yaml.
repos:
  - repo: local
    hooks:
      - id: squarely
        name: Check sum-of-squares certificates
        entry: squarely check --tracked
        args: [certs, --lock, certs/claims.lock]
        language: system
        pass_filenames: false
        always_run: true
