"""Read units as engineers write them. `vocabulary` lists them, `parsing` reads a text, and `converting` converts."""
