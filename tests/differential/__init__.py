"""Compare our validator's verdicts with two other validators', on generated IFC models."""
