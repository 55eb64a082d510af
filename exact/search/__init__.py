"""The search for an sd-efficient, sd-envy-free lottery, or for a proof that there is none."""
