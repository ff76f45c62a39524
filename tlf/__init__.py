"""Tables, figures and listings from ADaM datasets and a study spec."""
