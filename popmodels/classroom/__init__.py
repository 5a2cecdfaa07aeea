"""Layer 4: student copies, the course folder, grading, reports and the command line."""
