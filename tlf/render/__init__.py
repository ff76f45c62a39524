"""From the page model to files: `layout.paginate` makes pages; `rtf`, `pdf` and `html` write them."""
