"""The money lines that are no product's."""

# Income is positive and cost negative, so the lines add up to the net revenue. The products' lines stand between.
ENERGY_LINES = {"energy_sales": "Energy sales", "energy_purchases": "Energy purchases"}
STAGE_LINES = {"day_ahead_energy": "Day-ahead energy", "real_time_energy": "Real-time energy"}  # in their place
OTHER_LINES = {
    "fuel": "Fuel",
    "variable_om": "Variable O&M",
    "starts": "Starts",
    "grid_fee": "Grid fee",
    "carbon": "Carbon",
    "farm": "Farm's gain",  # what the farm earns beyond what it would alone; it may be a loss
}
STORE_LINE = {"store_change": "Change in the store"}  # without hindsight
