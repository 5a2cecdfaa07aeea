"""The answers, known mistakes and hints of each chapter."""
