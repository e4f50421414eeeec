"""From a year's revenue to what a plant may cost."""
