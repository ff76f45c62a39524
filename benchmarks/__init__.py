"""Speed and memory, measured on demand. docs/performance.md has the current figures."""
