"""Layer 2: plots and explorers."""
