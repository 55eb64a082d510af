"""What an sd-efficient lottery can promise besides. The aim `best` takes the first of these that it reaches."""

PROMISES = ("sd-envy-free", "no-justified-envy", "no-worse-off", "equal-treatment")
