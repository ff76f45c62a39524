"""One dataset's records and rules, and its pandera schema. It knows no clinical rule."""
