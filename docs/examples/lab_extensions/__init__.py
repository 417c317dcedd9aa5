"""What a laboratory might add to toxpeak. docs/extending.md walks through it."""
