"""Trading without hindsight. No decision uses anything that was unknown when it was made."""
