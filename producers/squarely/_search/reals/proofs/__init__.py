"""Which identities and case splits to try, in which order, and how they are written as steps."""
