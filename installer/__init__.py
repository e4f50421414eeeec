"""Setting up a checkout, and building the bundle and its installers."""
