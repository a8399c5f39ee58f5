"""What can be seen of a run: its figures and its picture."""
