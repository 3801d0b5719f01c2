- id: squarely
  name: Check sum-of-squares certificates
  description: Checks the paths in `args`, which may also hold any option of `squarely check`.
  entry: squarely check
  args: [certs]
  language: python
  # Whole folders are checked on every commit: pre-commit does not pass the name of a deleted file.
  pass_filenames: false
  always_run: true
