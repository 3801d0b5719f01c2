- id: squarely
  name: Check sum-of-squares certificates
  description: Checks the paths in `args`, against their lock if they have one. `args` may hold any option of `squarely check`.
  entry: squarely check --find-lock --tracked
  args: [certs]
  language: python
  # Whole folders are checked on every commit: pre-commit does not pass the name of a deleted file.
  pass_filenames: false
  always_run: true
