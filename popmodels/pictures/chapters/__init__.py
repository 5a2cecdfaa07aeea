"""The explorers and the more elaborate figures of each chapter."""
