"""From text or bytes to values: one decoder, one expression parser, and a module for each format."""
